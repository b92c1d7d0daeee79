package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The loop for one watched mailbox: a pass, then a wait for mail, for a retry or for the poll. */
final class MailboxWatch {
  private static final Logger LOG = LoggerFactory.getLogger(MailboxWatch.class);

  /** AOL ends an IDLE after five minutes, and so do many routers. */
  private static final Duration IDLE_RENEWAL = Duration.ofSeconds(230);

  private static final Duration WORTH_STAYING = Duration.ofMinutes(5);
  private static final Duration CALM = Duration.ofSeconds(10);

  /** A drag that was made while we were at work went unnoticed, so a look follows that work. */
  private static final Duration AFTER_WORK = Duration.ofSeconds(2);

  private final AccountPasses passes;
  private final Account account;
  private final List<String> mailbox;
  private final Worker worker;

  private final FolderWatches watches;
  private final Outages outages;
  private final Backoff retries = new Backoff(Duration.ofSeconds(5), Duration.ofMinutes(15));

  /** For an IDLE that keeps ending at once and for nothing, which must not become a busy loop. */
  private final Backoff restless = new Backoff(Duration.ofMillis(100), Duration.ofMinutes(1));

  /** Whether it looks at the folders that steer every {@code folder_poll}, as one worker must. */
  private final boolean pollsSteering;

  private long nextLook;
  private boolean looksAgain;
  private boolean workLeft;
  private boolean connected;

  private boolean idleEndedAtOnce;

  MailboxWatch(AccountPasses passes, String mailbox, Worker worker, FolderWatches watches) {
    this.passes = passes;
    this.account = passes.account();
    this.mailbox = List.of(mailbox);
    this.worker = worker;
    this.watches = watches;
    this.pollsSteering =
        account.steering().hasFolders() && account.mailboxes().get(0).equals(mailbox);
    this.outages = new Outages(passes, worker, watches);
  }

  void run() {
    while (!worker.stopped()) {
      Optional<PassReport> report =
          connected ? Optional.of(pass()) : passes.connecting(worker, this::pass);
      if (report.isEmpty()) {
        worker.pause(passes.loginBarredFor());
      } else if (worker.stopped()) {
        passes.tellOnlyLosses(report.get());
      } else {
        after(report.get());
      }
    }
  }

  private PassReport pass() {
    return passes.filterNew(worker.session(), mailbox);
  }

  private void after(PassReport report) {
    connected = report.failure().isEmpty();
    if (!connected) {
      worker.pause(outages.failed(mailbox, report));
      return;
    }
    outages.connected();
    workLeft = report.workLeft();
    planLook(report);
    passes.tell(mailbox, report);
    if (worker.session().isSecondSpelling(mailbox.get(0))) {
      watches.dropSecondSpelling(mailbox.get(0));
      return;
    }
    boolean idles = account.idle() && worker.session().canIdle();
    Duration wait = account.poll();
    // Without IDLE, nothing else would notice soon that a script or a folder has been fixed.
    if (report.workLeft() || (!idles && report.severity() != Problem.Severity.NOTICE)) {
      wait = shorter(wait, retries.next());
    } else {
      retries.reset();
    }
    if (idleEndedAtOnce && report.seen() == 0) {
      worker.pause(shorter(wait, restless.next()));
    } else {
      restless.reset();
    }
    idleEndedAtOnce = false;
    if (idles) {
      idle(wait);
    } else {
      sleep(pollsSteering ? shorter(wait, account.folderPoll()) : wait);
    }
  }

  private void planLook(PassReport report) {
    looksAgain = account.steering().hasFolders() && report.run() > 0;
    nextLook =
        System.nanoTime()
            + (looksAgain ? shorter(AFTER_WORK, account.folderPoll()) : account.folderPoll())
                .toNanos();
  }

  private Duration untilLook() {
    return pollsSteering || looksAgain
        ? Duration.ofNanos(nextLook - System.nanoTime())
        : IDLE_RENEWAL;
  }

  /** Returns false if it has met something that a whole pass must take up. */
  private boolean steer() {
    PassReport report = passes.steer(worker.session(), mailbox);
    if (report.failure().isPresent() || worker.stopped()) {
      passes.tellOnlyLosses(report);
      return false;
    }
    passes.tellPartly(mailbox, report);
    planLook(report);
    return workLeft || !report.workLeft();
  }

  private void idle(Duration atMost) {
    long began = System.nanoTime();
    Duration left = atMost;
    boolean mail = false;
    try {
      while (!mail && left.toMillis() > 0 && !worker.stopped() && worker.session().canIdle()) {
        boolean lost = worker.session().lostMail();
        if (worker.takeNudge() || lost || untilLook().toMillis() <= 0) {
          mail = !steer();
        } else {
          mail = worker.idle(shorter(shorter(left, IDLE_RENEWAL), untilLook()));
        }
        left = atMost.minusNanos(System.nanoTime() - began);
      }
    } catch (ServerFailure failure) {
      LOG.debug("{}: {}; connecting again", account.name(), failure.getMessage());
      passes.failed(failure);
    } catch (RuntimeException | Error thrown) {
      LOG.error("{}", DaemonContext.internalError(account.name(), thrown).text());
      worker.session().close();
    }
    connected = worker.session().canIdle();
    idleEndedAtOnce = (mail || !connected) && System.nanoTime() - began < CALM.toNanos();
  }

  private void sleep(Duration time) {
    boolean stays = time.compareTo(WORTH_STAYING) <= 0;
    if (!stays) {
      worker.session().close();
    }
    connected = worker.pauseUntilNudged(time) && stays;
    if (!connected) {
      worker.session().close();
    }
  }

  private static Duration shorter(Duration a, Duration b) {
    return a.compareTo(b) < 0 ? a : b;
  }
}
