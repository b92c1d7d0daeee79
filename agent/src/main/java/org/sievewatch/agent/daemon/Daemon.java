package org.sievewatch.agent.daemon;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.daemon.cluster.ClusterNode;
import org.sievewatch.agent.daemon.metrics.Metrics;
import org.sievewatch.agent.daemon.metrics.MetricsServer;
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.AccountStatus;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the accounts until it is closed. With a shared state it watches this node's share. */
public final class Daemon implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
  private static final Duration ROUND = Duration.ofSeconds(2);
  private static final String ROUNDS = "the daemon's rounds";
  private static final Duration ASLEEP = Duration.ofSeconds(30);

  private final Wiring wiring;
  private final DaemonContext context;
  private final Workers workers = new Workers();

  private final List<Journal.Hold> scheduledHolds = new ArrayList<>();
  private final List<QuartzSchedules.ScheduledTask> tasks = new ArrayList<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread rounds = new Thread(this::supervise, "sievewatch rounds");
  private @Nullable ClusterNode node;

  /** The accounts whose watch is running, by name. */
  private final Set<String> watching = ConcurrentHashMap.newKeySet();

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

  private Daemon(Wiring wiring, PassListener listener) {
    this.wiring = wiring;
    this.context =
        DaemonContext.of(wiring, alerts, stateProblems -> metrics(wiring, stateProblems), listener);
  }

  /**
   * Returns at once. Closing the daemon leaves the assembly open.
   *
   * @throws Failure if there is nothing that it could do: no account is usable, or another run has
   *     every account
   */
  public static Daemon start(Wiring wiring, PassListener listener) {
    Map<Filter, Journal.Hold> holds = new LinkedHashMap<>();
    Daemon daemon;
    try {
      StartupCheck.check(wiring, holds);
      daemon = new Daemon(wiring, listener);
    } catch (RuntimeException refused) {
      holds.values().forEach(Journal.Hold::close);
      throw refused;
    }
    if (wiring.state() instanceof SharedState shared) {
      daemon.join(shared);
    }
    holds.forEach(daemon::take);
    daemon.rounds.start();
    return daemon;
  }

  /** Gives passes four seconds to finish their batch, then cuts them off. */
  @Override
  public synchronized void close() {
    closing.countDown();
    workers.close();
    alerts.shutdown();
    try {
      alerts.awaitTermination(1, TimeUnit.SECONDS);
      rounds.join(ROUND.toMillis()); // It may be waiting for a database that has gone silent.
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
    alerts.shutdownNow();
    scheduledHolds.forEach(Journal.Hold::close);
    context.metrics().close();
  }

  private static Metrics metrics(Wiring wiring, ProblemTracker stateProblems) {
    Supplier<List<AccountStatus>> statuses =
        () ->
            wiring.settings().accounts().stream()
                .map(
                    account ->
                        AccountStatus.of(
                            account, wiring.journal(account), wiring.clock().instant()))
                .toList();
    return wiring
        .settings()
        .metrics()
        .map(address -> MetricsServer.start(address, statuses, stateProblems::any, wiring.clock()))
        .orElse(Metrics.NONE);
  }

  private void take(Filter filter, Journal.Hold hold) {
    Account account = filter.account();
    AccountRunner runner = new AccountRunner(context, filter);
    tasks.addAll(ScheduledPasses.of(runner, workers, false));
    String mailboxes = String.join(", ", account.mailboxes());
    if (account.schedule().isPresent()) {
      LOG.info(
          "{}: filtering {} on the schedule \"{}\"",
          account.name(),
          mailboxes,
          account.schedule().get().text());
      scheduledHolds.add(hold);
    } else {
      LOG.info("{}: watching {}", account.name(), mailboxes);
      watch(runner, hold);
    }
  }

  private void join(SharedState state) {
    Map<Journal, AccountRunner> watched = new HashMap<>();
    for (Filter filter : wiring.filters()) {
      AccountRunner runner = new AccountRunner(context, filter);
      tasks.addAll(ScheduledPasses.of(runner, workers, true));
      if (filter.account().schedule().isEmpty()) {
        watched.put(filter.journal(), runner);
      }
    }
    node =
        new ClusterNode(
            state,
            watched.keySet(),
            (journal, hold) -> watch(requireNonNull(watched.get(journal)), hold));
  }

  private ClusterNode.Watch watch(AccountRunner runner, Journal.Hold hold) {
    Account account = runner.account();
    AtomicInteger running = new AtomicInteger(account.mailboxes().size());
    Runnable ended =
        () -> {
          if (running.decrementAndGet() == 0) {
            watching.remove(account.name());
            hold.close();
          }
        };
    watching.add(account.name());
    List<Worker> started = new ArrayList<>();
    for (String mailbox : account.mailboxes()) {
      started.add(
          workers.start(
              account.name() + " " + mailbox,
              runner.filter(),
              worker -> new MailboxWatch(runner, mailbox, worker).run(),
              ended));
    }
    return () -> started.forEach(Worker::stop);
  }

  private void supervise() {
    QuartzSchedules schedules = null;

    do {
      try {
        if (node != null) {
          node.balance();
        }
        if (schedules == null && !tasks.isEmpty()) {
          schedules = QuartzSchedules.start(tasks, context.clock().getZone(), wiring.state());
        }
        context
            .stateProblems()
            .keepSources(
                source -> watching.contains(source) || (node == null && !source.equals(ROUNDS)));
      } catch (RuntimeException | Error thrown) {

        if (closing.getCount() > 0) {
          Problem problem =
              thrown instanceof Failure failure
                  ? failure.problem()
                  : DaemonContext.internalError("the daemon", thrown);
          context.stateProblems().report(ROUNDS, List.of(problem), false);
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
      if (closing.await(ROUND.toMillis(), TimeUnit.MILLISECONDS)) {
        return false;
      }
    } catch (InterruptedException ended) {
      return false;
    }
    if (context.clock().instant().isAfter(before.plus(ASLEEP))) {
      LOG.debug("this machine has been asleep; connecting again");
      workers.wakeAfterSleep();
    }
    return true;
  }
}
