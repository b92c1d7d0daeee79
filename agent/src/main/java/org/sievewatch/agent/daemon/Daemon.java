package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.daemon.metrics.Metrics;
import org.sievewatch.agent.daemon.metrics.MetricsServer;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the accounts until it is closed. With a shared state it watches this node's share. */
public final class Daemon implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(2);
  private static final String SUPERVISOR = "the supervisor";
  private static final Duration ASLEEP = Duration.ofSeconds(30);

  private final DaemonSetup setup;
  private final DaemonContext context;
  private final RunningAccounts accounts;
  private final ConfigurationFollower configuration;
  private final Thread supervisor = new Thread(this::supervise, "sievewatch supervisor");
  private final Semaphore checkNow = new Semaphore(0);
  private final CountDownLatch firstCheck = new CountDownLatch(1);
  private final AtomicBoolean reloadAsked = new AtomicBoolean();
  private volatile boolean closing;

  /**
   * Runs {@code on_error}, so that no mail waits for it. What finds no room is tried again later.
   */
  private final ThreadPoolExecutor alerts =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(10_000),
          new ThreadPoolExecutor.DiscardPolicy());

  private Daemon(DaemonSetup setup, Supplier<Settings> reader, PassListener listener) {
    this.setup = setup;
    this.context = DaemonContext.of(setup, alerts, this::metrics, listener);
    this.accounts = new RunningAccounts(setup, context);
    this.configuration =
        new ConfigurationFollower(
            setup.settings(),
            reader,
            accounts,
            ProblemTracker.ofConfiguration(context.hook(), setup.clock()));
  }

  /** Starts a daemon whose settings never change. */
  public static Daemon start(DaemonSetup setup, PassListener listener) {
    return start(setup, setup::settings, listener);
  }

  /**
   * Returns at once. Closing the daemon leaves the state open.
   *
   * @param reader reads the settings again when their file has changed, or throws a {@link Failure}
   * @throws Failure if there is nothing that it could do: no account is usable, or another run has
   *     every account
   */
  public static Daemon start(DaemonSetup setup, Supplier<Settings> reader, PassListener listener) {
    Map<WritingFilter, Journal.Hold> holds = new LinkedHashMap<>();
    Daemon daemon;
    try {
      StartupCheck.check(setup, holds);
      daemon = new Daemon(setup, reader, listener);
    } catch (RuntimeException refused) {
      holds.values().forEach(Journal.Hold::close);
      throw refused;
    }
    if (setup.state() instanceof SharedState) {
      setup.settings().accounts().forEach(daemon.accounts::start);
    }
    holds.forEach(daemon.accounts::start);
    daemon.supervisor.start();
    return daemon;
  }

  /**
   * Waits until every folder that this process watches has had a pass, or its server has failed. An
   * account with a schedule is not waited for.
   */
  public void awaitFirstPasses() throws InterruptedException {
    // With a shared state, the supervisor's first round takes this node's accounts.
    firstCheck.await();
    accounts.awaitFirstPasses();
  }

  /** Has the configuration read again at once. For any thread; it does not wait. */
  public void reload() {
    reloadAsked.set(true);
    checkNow.release();
  }

  /** Gives passes four seconds to finish their batch, then cuts them off. */
  @Override
  public synchronized void close() {
    closing = true;
    checkNow.release();
    accounts.stopAll();
    alerts.shutdown();
    try {
      alerts.awaitTermination(1, TimeUnit.SECONDS);
      // It may be waiting for a database that has gone silent.
      supervisor.join(BETWEEN_CHECKS.toMillis());
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
    alerts.shutdownNow();
    context.metrics().close();
  }

  private Metrics metrics(ProblemTracker stateProblems) {
    return setup
        .settings()
        .metrics()
        .map(
            address ->
                MetricsServer.start(
                    address, this::statuses, this::openSteps, stateProblems::any, setup.clock()))
        .orElse(Metrics.NONE);
  }

  private List<AccountStatus> statuses() {
    // The metrics are served a moment before the constructor has ended.
    Settings settings = supervisor.isAlive() ? configuration.inForce() : setup.settings();
    return settings.accounts().stream()
        .map(account -> AccountStatus.of(account, setup.journal(account), setup.clock().instant()))
        .toList();
  }

  private long openSteps(Account account) {
    AtomicLong steps = new AtomicLong();
    setup
        .journal(account)
        .forEach(
            Backlog.OPEN,
            entry -> steps.addAndGet(entry.steps().stream().filter(Step::open).count()));
    return steps.get();
  }

  private void supervise() {
    do {
      try {
        configuration.check(reloadAsked.getAndSet(false));
        accounts.check();
        context.stateProblems().keepSources(accounts::reports);
      } catch (RuntimeException | Error thrown) {
        if (!closing) {
          Problem problem =
              thrown instanceof Failure failure
                  ? failure.problem()
                  : DaemonContext.internalError("the daemon", thrown);
          context.stateProblems().report(SUPERVISOR, List.of(problem), false);
        }
      } finally {
        firstCheck.countDown();
      }
    } while (awaitNextCheck());
    accounts.closeSchedules();
  }

  /** Timers stand still while a machine sleeps; the wall clock does not. */
  private boolean awaitNextCheck() {
    Instant before = context.clock().instant();
    try {
      if (checkNow.tryAcquire(BETWEEN_CHECKS.toMillis(), TimeUnit.MILLISECONDS)) {
        return !closing;
      }
    } catch (InterruptedException ended) {
      return false;
    }
    if (context.clock().instant().isAfter(before.plus(ASLEEP))) {
      LOG.debug("this machine has been asleep; connecting again");
      accounts.wakeAfterSleep();
    }
    return !closing;
  }
}
