package org.sievewatch.agent.watch;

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
import org.sievewatch.agent.alert.Troubles;
import org.sievewatch.agent.assembly.Assembly;
import org.sievewatch.agent.cluster.Node;
import org.sievewatch.agent.metrics.Metrics;
import org.sievewatch.agent.metrics.MetricsServer;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Listener;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.report.Standing;
import org.sievewatch.agent.state.SharedState;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the accounts until it is closed. With a shared state it watches this node's share. */
public final class Daemon implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
  private static final Duration ROUND = Duration.ofSeconds(2);
  private static final String ROUNDS = "the daemon's rounds";
  private static final Duration ASLEEP = Duration.ofSeconds(30);

  private final Assembly assembly;
  private final Office office;
  private final Shifts shifts = new Shifts();

  private final List<Journal.Hold> scheduledHolds = new ArrayList<>();
  private final List<Timetable.Duty> duties = new ArrayList<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread rounds = new Thread(this::makeRounds, "sievewatch rounds");
  private @Nullable Node node;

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

  private Daemon(Assembly assembly, Listener listener) {
    this.assembly = assembly;
    this.office =
        Office.of(assembly, alerts, stateTroubles -> metrics(assembly, stateTroubles), listener);
  }

  /**
   * Returns at once. Closing the daemon leaves the assembly open.
   *
   * @throws Failure if there is nothing that it could do: no account is usable, or another run has
   *     every account
   */
  public static Daemon start(Assembly assembly, Listener listener) {
    Map<Filter, Journal.Hold> holds = new LinkedHashMap<>();
    Daemon daemon;
    try {
      Admission.check(assembly, holds);
      daemon = new Daemon(assembly, listener);
    } catch (RuntimeException refused) {
      holds.values().forEach(Journal.Hold::close);
      throw refused;
    }
    if (assembly.state() instanceof SharedState shared) {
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
    shifts.close();
    alerts.shutdown();
    try {
      alerts.awaitTermination(1, TimeUnit.SECONDS);
      rounds.join(ROUND.toMillis()); // It may be waiting for a database that has gone silent.
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
    alerts.shutdownNow();
    scheduledHolds.forEach(Journal.Hold::close);
    office.metrics().close();
  }

  private static Metrics metrics(Assembly assembly, Troubles stateTroubles) {
    Supplier<List<Standing>> standings =
        () ->
            assembly.settings().accounts().stream()
                .map(
                    account ->
                        Standing.of(account, assembly.journal(account), assembly.clock().instant()))
                .toList();
    return assembly
        .settings()
        .metrics()
        .map(
            address ->
                MetricsServer.start(address, standings, stateTroubles::any, assembly.clock()))
        .orElse(Metrics.NONE);
  }

  private void take(Filter filter, Journal.Hold hold) {
    Account account = filter.account();
    Attendant attendant = new Attendant(office, filter);
    duties.addAll(Errands.of(attendant, shifts, false));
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
      watch(attendant, hold);
    }
  }

  private void join(SharedState state) {
    Map<Journal, Attendant> watched = new HashMap<>();
    for (Filter filter : assembly.filters()) {
      Attendant attendant = new Attendant(office, filter);
      duties.addAll(Errands.of(attendant, shifts, true));
      if (filter.account().schedule().isEmpty()) {
        watched.put(filter.journal(), attendant);
      }
    }
    node =
        new Node(
            state,
            watched.keySet(),
            (journal, hold) -> watch(requireNonNull(watched.get(journal)), hold));
  }

  private Node.Watch watch(Attendant attendant, Journal.Hold hold) {
    Account account = attendant.account();
    AtomicInteger running = new AtomicInteger(account.mailboxes().size());
    Runnable ended =
        () -> {
          if (running.decrementAndGet() == 0) {
            watching.remove(account.name());
            hold.close();
          }
        };
    watching.add(account.name());
    List<Shift> started = new ArrayList<>();
    for (String mailbox : account.mailboxes()) {
      started.add(
          shifts.start(
              account.name() + " " + mailbox,
              attendant.filter(),
              shift -> new MailboxWatch(attendant, mailbox, shift).run(),
              ended));
    }
    return () -> started.forEach(Shift::stop);
  }

  private void makeRounds() {
    Timetable timetable = null;

    do {
      try {
        if (node != null) {
          node.balance();
        }
        if (timetable == null && !duties.isEmpty()) {
          timetable = Timetable.start(duties, office.clock().getZone(), assembly.state());
        }
        office
            .stateTroubles()
            .keepSources(
                source -> watching.contains(source) || (node == null && !source.equals(ROUNDS)));
      } catch (RuntimeException | Error thrown) {

        if (closing.getCount() > 0) {
          Problem problem =
              thrown instanceof Failure failure
                  ? failure.problem()
                  : Office.unforeseen("the daemon", thrown);
          office.stateTroubles().report(ROUNDS, List.of(problem), false);
        }
      }
    } while (awaitRound());
    if (timetable != null) {
      timetable.close();
    }
  }

  /** Timers stand still while a machine sleeps; the wall clock does not. */
  private boolean awaitRound() {
    Instant before = office.clock().instant();
    try {
      if (closing.await(ROUND.toMillis(), TimeUnit.MILLISECONDS)) {
        return false;
      }
    } catch (InterruptedException ended) {
      return false;
    }
    if (office.clock().instant().isAfter(before.plus(ASLEEP))) {
      LOG.debug("this machine has been asleep; connecting again");
      shifts.rouse();
    }
    return true;
  }
}
