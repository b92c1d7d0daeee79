package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.daemon.cluster.ClusterNode;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Everything that runs for one account: a worker for each watched mailbox, and one for each
 * scheduled pass while it lasts. It starts and stops without touching any other account.
 */
final class AccountRunner {
  private static final Logger LOG = LoggerFactory.getLogger(AccountRunner.class);

  private final AccountPasses passes;
  private final Workers workers = new Workers();
  private final AtomicInteger watchers = new AtomicInteger();
  private volatile Journal.@Nullable Hold scheduledHold;

  AccountRunner(DaemonContext context, WritingFilter filter) {
    this.passes = new AccountPasses(context, filter);
  }

  Account account() {
    return passes.account();
  }

  Journal journal() {
    return passes.filter().journal();
  }

  /** Its passes at set times. With {@code shared}, any node may make them. */
  List<QuartzSchedules.ScheduledTask> scheduledTasks(boolean shared) {
    return ScheduledPasses.of(passes, workers, shared);
  }

  /** Starts on a machine that has the account to itself. The runner now owns the watcher lock. */
  void start(Journal.Hold hold) {
    Account account = account();
    String mailboxes = String.join(", ", account.mailboxes());
    if (account.schedule().isPresent()) {
      LOG.info(
          "{}: filtering {} on the schedule \"{}\"",
          account.name(),
          mailboxes,
          account.schedule().get().text());
      scheduledHold = hold;
    } else {
      LOG.info("{}: watching {}", account.name(), mailboxes);
      watch(hold);
    }
  }

  /** Watches the mailboxes, and gives the watcher lock up once the last worker has ended. */
  ClusterNode.Watch watch(Journal.Hold hold) {
    List<String> mailboxes = account().mailboxes();
    AtomicInteger running = new AtomicInteger(mailboxes.size());
    Runnable ended =
        () -> {
          if (running.decrementAndGet() == 0) {
            watchers.decrementAndGet();
            hold.close();
          }
        };
    watchers.incrementAndGet();
    List<Worker> started = new ArrayList<>();
    for (String mailbox : mailboxes) {
      started.add(
          workers.start(
              account().name() + " " + mailbox,
              passes.filter(),
              worker -> restarting(worker, () -> new MailboxWatch(passes, mailbox, worker).run()),
              ended));
    }
    return () -> started.forEach(Worker::stop);
  }

  boolean watching() {
    return watchers.get() > 0;
  }

  void wakeAfterSleep() {
    workers.wakeAfterSleep();
  }

  /**
   * Stops these runners together: passes get four seconds to finish their batch, and are then cut
   * off.
   */
  static void stopAll(Collection<AccountRunner> runners) {
    Workers.closeAll(runners.stream().map(runner -> runner.workers).toList());
    for (AccountRunner runner : runners) {
      Journal.Hold hold = runner.scheduledHold;
      if (hold != null) {
        hold.close();
      }
    }
  }

  /** A fault of the program's own must not leave a mailbox unwatched. */
  private void restarting(Worker worker, Runnable watch) {
    Backoff restarts = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(5));
    while (!worker.stopped()) {
      try {
        watch.run();
      } catch (RuntimeException | Error thrown) {
        LOG.error("{}", DaemonContext.internalError(account().name(), thrown).text());
        worker.session().close();
        worker.pause(restarts.next());
      }
    }
  }
}
