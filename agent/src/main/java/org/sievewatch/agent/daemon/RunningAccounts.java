package org.sievewatch.agent.daemon;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.daemon.cluster.ClusterNode;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The daemon's accounts, their schedules, and with a shared state this node's share of them. Only
 * the supervisor changes it.
 */
final class RunningAccounts {
  private static final Logger LOG = LoggerFactory.getLogger(RunningAccounts.class);

  private final DaemonSetup setup;
  private final DaemonContext context;
  private final Map<String, AccountRunner> runners = new ConcurrentHashMap<>();

  /** Those that a changed configuration wants, and whose watcher lock is not free yet. */
  private final Map<String, Account> waiting = new LinkedHashMap<>();

  private final @Nullable ClusterNode node;
  private @Nullable QuartzSchedules schedules;
  private boolean schedulesCurrent;
  private volatile boolean stopped;

  RunningAccounts(DaemonSetup setup, DaemonContext context) {
    this.setup = setup;
    this.context = context;
    this.node =
        setup.state() instanceof SharedState shared
            ? new ClusterNode(shared, (journal, hold) -> runnerOf(journal).watch(hold))
            : null;
  }

  /** Starts on a machine that has the account to itself. */
  void start(WritingFilter filter, Journal.Hold hold) {
    add(filter).start(hold);
  }

  /** Starts an account as soon as it is free, or lets the nodes share it. */
  void start(Account account) {
    if (node == null) {
      waiting.put(account.name(), account);
      if (!tryStart(account)) {
        LOG.warn(
            "{}: another `sievewatch run` has this account; this one takes it when that has stopped",
            account.name());
      }
    } else {
      AccountRunner runner = add(setup.newFilter().apply(account));
      if (account.schedule().isEmpty()) {
        node.add(runner.journal());
      }
    }
  }

  void stop(Collection<String> names) {
    waiting.keySet().removeAll(names);
    List<AccountRunner> leaving =
        names.stream().flatMap(name -> Stream.ofNullable(runners.remove(name))).toList();
    for (AccountRunner runner : leaving) {
      schedulesCurrent &= runner.scheduledTasks(node != null).isEmpty();
      if (node != null) {
        node.remove(runner.journal());
      }
    }
    AccountRunner.stopAll(leaving);
  }

  /** One round of the supervisor. Throws a {@link Failure} if the state cannot be reached. */
  void check() {
    if (node != null) {
      node.balance();
    }
    List.copyOf(waiting.values()).forEach(this::tryStart);
    runners.values().forEach(runner -> runner.checkTimers(context.clock().instant()));
    if (!schedulesCurrent) {
      closeSchedules();
      List<QuartzSchedules.ScheduledTask> tasks =
          runners.values().stream()
              .flatMap(runner -> runner.scheduledTasks(node != null).stream())
              .toList();
      schedules =
          tasks.isEmpty()
              ? null
              : QuartzSchedules.start(tasks, context.clock().getZone(), setup.state());
      schedulesCurrent = true;
    }
  }

  /** Whether this account's passes go on reporting how the state is. */
  boolean reports(String account) {
    AccountRunner runner = runners.get(account);
    return runner != null && (node == null || runner.watching());
  }

  /** For any thread. */
  void awaitFirstPasses() throws InterruptedException {
    for (AccountRunner runner : runners.values()) {
      runner.awaitFirstPasses();
    }
  }

  void wakeAfterSleep() {
    runners.values().forEach(AccountRunner::wakeAfterSleep);
  }

  /** For any thread. */
  void stopAll() {
    stopped = true;
    AccountRunner.stopAll(List.copyOf(runners.values()));
  }

  void closeSchedules() {
    if (schedules != null) {
      schedules.close();
      schedules = null;
    }
  }

  private boolean tryStart(Account account) {
    Optional<Journal.Hold> hold = stopped ? Optional.empty() : setup.journal(account).tryWatch();
    if (hold.isPresent()) {
      waiting.remove(account.name());
      start(setup.newFilter().apply(account), hold.get());
    }
    return hold.isPresent();
  }

  private AccountRunner add(WritingFilter filter) {
    AccountRunner runner = new AccountRunner(context, filter);
    runners.put(filter.account().name(), runner);
    schedulesCurrent &= runner.scheduledTasks(node != null).isEmpty();
    if (stopped) {
      AccountRunner.stopAll(List.of(runner));
    }
    return runner;
  }

  private AccountRunner runnerOf(Journal journal) {
    return runners.values().stream()
        .filter(runner -> runner.journal().equals(journal))
        .findFirst()
        .orElseThrow();
  }
}
