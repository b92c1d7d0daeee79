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

  private final AccountPasses passes;
  private final Account account;
  private final List<String> mailbox;
  private final Worker worker;

  private final FolderWatches watches;
  private final Outages outages;
  private final Backoff retries = new Backoff(Duration.ofSeconds(5), Duration.ofMinutes(15));

  /** For an IDLE that keeps ending at once and for nothing, which must not become a busy loop. */
  private final Backoff restless = new Backoff(Duration.ofMillis(100), Duration.ofMinutes(1));

  private boolean connected;

  private boolean idleEndedAtOnce;

  MailboxWatch(AccountPasses passes, String mailbox, Worker worker, FolderWatches watches) {
    this.passes = passes;
    this.account = passes.account();
    this.mailbox = List.of(mailbox);
    this.worker = worker;
    this.watches = watches;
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
      sleep(wait);
    }
  }

  private void idle(Duration atMost) {
    long began = System.nanoTime();
    Duration left = atMost;
    boolean mail = false;
    try {
      while (!mail && left.toMillis() > 0 && !worker.stopped() && worker.session().canIdle()) {
        mail = worker.idle(shorter(left, IDLE_RENEWAL));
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
    connected = worker.pause(time) && stays;
    if (!connected) {
      worker.session().close();
    }
  }

  private static Duration shorter(Duration a, Duration b) {
    return a.compareTo(b) < 0 ? a : b;
  }
}
