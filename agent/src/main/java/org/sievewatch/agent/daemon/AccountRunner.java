package org.sievewatch.agent.daemon;

import java.time.Instant;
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
 * Everything that runs for one account: the workers that watch its folders, and one for each
 * scheduled pass while it lasts. It starts and stops without touching any other account.
 */
final class AccountRunner {
  private static final Logger LOG = LoggerFactory.getLogger(AccountRunner.class);

  private final AccountPasses passes;
  private final Workers workers = new Workers();
  private final SharedConnection shared;
  private @Nullable List<QuartzSchedules.ScheduledTask> tasks;
  private final AtomicInteger watchers = new AtomicInteger();
  private volatile Journal.@Nullable Hold scheduledHold;
  private final TimerAlarm alarm;
  private volatile @Nullable FolderWatches current;

  AccountRunner(DaemonContext context, WritingFilter filter) {
    this.passes = new AccountPasses(context, filter);
    this.alarm = new TimerAlarm(filter.journal().timers());
    Account account = filter.account();
    this.shared =
        new SharedConnection(
            Math.max(
                1, account.maxConnections() - FolderWatches.withOwnConnection(account).size()));
  }

  Account account() {
    return passes.account();
  }

  Journal journal() {
    return passes.filter().journal();
  }

  /** Its passes at set times. With {@code anyNode}, whichever node is free makes them. */
  List<QuartzSchedules.ScheduledTask> scheduledTasks(boolean anyNode) {
    if (tasks == null) {
      tasks = ScheduledPasses.of(passes, workers, shared, anyNode);
    }
    return tasks;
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

  /** Watches the folders, and gives the watcher lock up once the last worker has ended. */
  ClusterNode.Watch watch(Journal.Hold hold) {
    watchers.incrementAndGet();
    FolderWatches watches =
        new FolderWatches(
            passes,
            workers,
            shared,
            () -> {
              watchers.decrementAndGet();
              passes.firstPasses().giveUp();
              hold.close();
            });
    watches.start();
    current = watches;
    return watches::stop;
  }

  boolean watching() {
    return watchers.get() > 0;
  }

  void awaitFirstPasses() throws InterruptedException {
    if (watching()) {
      passes.firstPasses().await();
    }
  }

  void checkTimers(Instant now) {
    FolderWatches watches = current;
    if (watches != null && watching() && alarm.rings(now)) {
      watches.timerDue();
    }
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
}
