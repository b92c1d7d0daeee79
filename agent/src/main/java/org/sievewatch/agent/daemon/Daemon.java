package org.sievewatch.agent.daemon;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.daemon.cluster.ClusterNode;
import org.sievewatch.agent.daemon.metrics.Metrics;
import org.sievewatch.agent.daemon.metrics.MetricsServer;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.filter.report.AccountStatus;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the accounts until it is closed. With a shared state it watches this node's share. */
public final class Daemon implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(2);
  private static final String SUPERVISOR = "the daemon's rounds";
  private static final Duration ASLEEP = Duration.ofSeconds(30);

  private final DaemonSetup setup;
  private final DaemonContext context;
  private final Map<String, AccountRunner> runners = new ConcurrentHashMap<>();
  private final List<QuartzSchedules.ScheduledTask> tasks = new ArrayList<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread supervisor = new Thread(this::supervise, "sievewatch supervisor");
  private @Nullable ClusterNode node;

  /**
   * Runs {@code on_error}, so that no mail waits for it. What finds no room is tried again later.
   */
  private final ThreadPoolExecutor alerts =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new java.util.concurrent.LinkedBlockingQueue<>(10_000),
          new ThreadPoolExecutor.DiscardPolicy());

  private Daemon(DaemonSetup setup, PassListener listener) {
    this.setup = setup;
    this.context =
        DaemonContext.of(setup, alerts, stateProblems -> metrics(setup, stateProblems), listener);
  }

  /**
   * Returns at once. Closing the daemon leaves the state open.
   *
   * @throws Failure if there is nothing that it could do: no account is usable, or another run has
   *     every account
   */
  public static Daemon start(DaemonSetup setup, PassListener listener) {
    Map<WritingFilter, Journal.Hold> holds = new LinkedHashMap<>();
    Daemon daemon;
    try {
      StartupCheck.check(setup, holds);
      daemon = new Daemon(setup, listener);
    } catch (RuntimeException refused) {
      holds.values().forEach(Journal.Hold::close);
      throw refused;
    }
    if (setup.state() instanceof SharedState shared) {
      daemon.join(shared);
    }
    holds.forEach((filter, hold) -> daemon.addRunner(filter, false).start(hold));
    daemon.supervisor.start();
    return daemon;
  }

  /** Gives passes four seconds to finish their batch, then cuts them off. */
  @Override
  public synchronized void close() {
    closing.countDown();
    AccountRunner.stopAll(runners.values());
    alerts.shutdown();
    try {
      alerts.awaitTermination(1, TimeUnit.SECONDS);
      supervisor.join(
          BETWEEN_CHECKS.toMillis()); // It may be waiting for a database that has gone silent.
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
    alerts.shutdownNow();

    context.metrics().close();
  }

  private static Metrics metrics(DaemonSetup setup, ProblemTracker stateProblems) {
    Supplier<List<AccountStatus>> statuses =
        () ->
            setup.settings().accounts().stream()
                .map(
                    account ->
                        AccountStatus.of(
                            account,
                            setup.filterOf().apply(account).journal(),
                            setup.clock().instant()))
                .toList();
    return setup
        .settings()
        .metrics()
        .map(address -> MetricsServer.start(address, statuses, stateProblems::any, setup.clock()))
        .orElse(Metrics.NONE);
  }

  private AccountRunner addRunner(WritingFilter filter, boolean shared) {
    AccountRunner runner = new AccountRunner(context, filter);
    runners.put(filter.account().name(), runner);
    tasks.addAll(runner.scheduledTasks(shared));
    return runner;
  }

  private void join(SharedState state) {
    Map<Journal, AccountRunner> watched = new HashMap<>();
    for (WritingFilter filter : setup.filters()) {
      AccountRunner runner = addRunner(filter, true);
      if (filter.account().schedule().isEmpty()) {
        watched.put(runner.journal(), runner);
      }
    }
    node =
        new ClusterNode(
            state,
            watched.keySet(),
            (journal, hold) -> requireNonNull(watched.get(journal)).watch(hold));
  }

  private boolean watching(String account) {
    AccountRunner runner = runners.get(account);
    return runner != null && runner.watching();
  }

  private void supervise() {
    QuartzSchedules schedules = null;

    do {
      try {
        if (node != null) {
          node.balance();
        }
        if (schedules == null && !tasks.isEmpty()) {
          schedules = QuartzSchedules.start(tasks, context.clock().getZone(), setup.state());
        }
        context
            .stateProblems()
            .keepSources(
                source -> watching(source) || (node == null && !source.equals(SUPERVISOR)));
      } catch (RuntimeException | Error thrown) {

        if (closing.getCount() > 0) {
          Problem problem =
              thrown instanceof Failure failure
                  ? failure.problem()
                  : DaemonContext.internalError("the daemon", thrown);
          context.stateProblems().report(SUPERVISOR, List.of(problem), false);
        }
      }
    } while (awaitNextCheck());
    if (schedules != null) {
      schedules.close();
    }
  }

  /** Timers stand still while a machine sleeps; the wall clock does not. */
  private boolean awaitNextCheck() {
    Instant before = context.clock().instant();
    try {
      if (closing.await(BETWEEN_CHECKS.toMillis(), TimeUnit.MILLISECONDS)) {
        return false;
      }
    } catch (InterruptedException ended) {
      return false;
    }
    if (context.clock().instant().isAfter(before.plus(ASLEEP))) {
      LOG.debug("this machine has been asleep; connecting again");
      runners.values().forEach(AccountRunner::wakeAfterSleep);
    }
    return true;
  }
}
