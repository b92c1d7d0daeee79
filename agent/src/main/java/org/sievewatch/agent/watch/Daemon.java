package org.sievewatch.agent.watch;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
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
  private static final Duration ASLEEP = Duration.ofSeconds(30);

  private final Assembly assembly;
  private final Office office;
  private final Shifts shifts = new Shifts();

  private final List<Journal.Hold> scheduledHolds = new ArrayList<>();
  private final List<Timetable.Duty> duties = new ArrayList<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread rounds = new Thread(this::makeRounds, "sievewatch rounds");
  private @Nullable Node node;

  private Daemon(Assembly assembly, Office office) {
    this.assembly = assembly;
    this.office = office;
  }

  /**
   * Returns at once. Closing the daemon leaves the assembly open.
   *
   * @throws Failure if there is nothing that it could do: no account's script compiles, or another
   *     run has every account
   */
  public static Daemon start(Assembly assembly, Listener listener) {
    requireSomeScript(assembly);
    Daemon daemon = new Daemon(assembly, Office.of(assembly, metrics(assembly), listener));
    try {
      if (assembly.state() instanceof SharedState shared) {
        daemon.join(shared);
      } else {
        daemon.takeAll();
      }
    } catch (RuntimeException failed) {
      daemon.close();
      throw failed;
    }
    daemon.rounds.start();
    return daemon;
  }

  /** Gives passes four seconds to finish their batch, then cuts them off. */
  @Override
  public synchronized void close() {
    closing.countDown();
    shifts.close();
    try {
      rounds.join(ROUND.toMillis()); // It may be waiting for a database that has gone silent.
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
    scheduledHolds.forEach(Journal.Hold::close);
    office.metrics().close();
  }

  private static Metrics metrics(Assembly assembly) {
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
        .map(address -> MetricsServer.start(address, standings, assembly.clock()))
        .orElse(Metrics.NONE);
  }

  private static void requireSomeScript(Assembly assembly) {
    Map<Filter, Problem> faults = new LinkedHashMap<>();
    for (Filter filter : assembly.filters()) {
      try {
        filter.program(filter.account().script());
        return;
      } catch (Failure fault) {
        faults.put(filter, fault.problem());
      }
    }
    // Remembered, because a service manager will start it again and again.
    Office office = Office.of(assembly, Metrics.NONE, Listener.NONE);
    faults.forEach((filter, fault) -> new Attendant(office, filter).alert(fault));
    throw together(faults.values());
  }

  private static Failure together(Collection<Problem> problems) {
    Problem first = problems.iterator().next();
    return new Failure(
        first.severity(),
        first.cause(),
        problems.stream().map(Problem::text).distinct().collect(Collectors.joining("\n")),
        null);
  }

  private void takeAll() {
    List<Problem> held = new ArrayList<>();
    for (Filter filter : assembly.filters()) {
      filter
          .journal()
          .tryWatch()
          .ifPresentOrElse(hold -> take(filter, hold), () -> held.add(Once.held(filter.account())));
    }
    if (held.size() == assembly.filters().size()) {
      throw together(held);
    }
    held.forEach(problem -> LOG.error("{}", problem.text()));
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
            hold.close();
          }
        };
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
    boolean failing = false;
    do {
      try {
        if (node != null) {
          node.balance();
        }
        if (timetable == null && !duties.isEmpty()) {
          timetable = Timetable.start(duties, office.clock().getZone(), assembly.state());
        }
        if (failing) {
          office.stateTroubles().end();
        }
        failing = false;
      } catch (RuntimeException | Error thrown) {
        failing = true;
        if (closing.getCount() > 0) {
          Problem problem =
              thrown instanceof Failure failure
                  ? failure.problem()
                  : Office.unforeseen("the daemon", thrown);
          office.stateTroubles().report("rounds", List.of(problem), false);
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
