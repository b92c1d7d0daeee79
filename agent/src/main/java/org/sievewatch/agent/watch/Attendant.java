package org.sievewatch.agent.watch;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.sievewatch.agent.alert.Troubles;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Job;
import org.sievewatch.agent.pass.Link;
import org.sievewatch.agent.pass.Report;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.Run;
import org.sievewatch.agent.ports.ServerFailure;
import org.sievewatch.agent.state.SharedState;
import org.sievewatch.config.Account;
import org.sievewatch.config.Sweep;

/** Runs one account's passes, counts them, and tells of their problems. */
final class Attendant {
  private final Office office;
  private final Filter filter;
  private final LoginGate gate;
  private final Map<String, Troubles> troubles = new ConcurrentHashMap<>();

  /** Held by a pass that must log in, so that a wrong password is tried by one mailbox only. */
  private final Object loggingIn = new Object();

  Attendant(Office office, Filter filter) {
    this.office = office;
    this.filter = filter;
    this.gate = new LoginGate(office.clock());
  }

  Filter filter() {
    return filter;
  }

  Account account() {
    return filter.account();
  }

  Duration loginBarredFor() {
    return gate.closedFor();
  }

  /** Runs a pass that has to log in, when its turn has come. Empty if it may not log in now. */
  Optional<Report> connecting(Shift shift, Supplier<Report> pass) {
    if (!awaitTurn(shift)) {
      return Optional.empty();
    }
    synchronized (loggingIn) {
      if (!gate.closedFor().isZero() || shift.stopped()) {
        return Optional.empty();
      }
      Report report = pass.get();
      if (report.failure().isEmpty()) {
        gate.loggedIn();
      }
      return Optional.of(report);
    }
  }

  /** Waits for a turn to log in at the server. False if the account may not log in now. */
  boolean awaitTurn(Shift shift) {
    if (!gate.closedFor().isZero()) {
      return false;
    }
    shift.pause(office.stagger().turn(account().imap().host()));
    return !shift.stopped();
  }

  Report filterNew(Link link, List<String> mailboxes) {
    return measured(
        Run.Kind.RUN, mailboxes, link, () -> filter.filterNew(link, mailboxes, office.listener()));
  }

  Report sweep(Link link, Sweep sweep) {
    return measured(
        Run.Kind.SWEEP,
        List.of(),
        link,
        () -> filter.apply(link, Job.sweep(sweep, office.clock()), office.listener()));
  }

  /** Hears of a failure outside a pass. */
  void failed(ServerFailure failure) {
    gate.failed(failure);
  }

  /** Tells of a pass over these watched mailboxes. */
  void tell(List<String> mailboxes, Report report) {
    tell("watch", account().mailboxes(), mailboxes, report);
  }

  void tell(String sweep, Report report) {
    tell(sweep, List.of(sweep), List.of(sweep), report);
  }

  private void tell(String scope, List<String> all, List<String> sources, Report report) {
    List<Problem> own = new ArrayList<>();
    List<Problem> ofState = new ArrayList<>();
    for (Problem problem : report.problems()) {
      boolean shared = problem.cause().startsWith("state ");
      (shared ? ofState : own).add(problem);
    }
    Troubles known = troubles(scope, all);
    office.stateTroubles().report(account().name(), ofState, true);
    for (String source : sources) {
      known.report(source, own, report.failure().isEmpty() && ofState.isEmpty());
    }
  }

  private Report measured(Run.Kind kind, List<String> watched, Link link, Supplier<Report> pass) {
    Instant began = office.clock().instant();
    Report report;
    try {
      report = pass.get();
    } catch (RuntimeException | Error thrown) {
      link.close();
      Problem problem = Office.unforeseen(account().name(), thrown);
      filter.recordFailure(watched, problem);
      report = reportOf(problem);
    }
    report.failure().ifPresent(gate::failed);
    Duration took = Duration.between(began, office.clock().instant());
    if (!link.stopped()) {
      office.metrics().passed(kind, took, report.problems());
    }
    return took.compareTo(SharedState.LONGEST_SILENCE) < 0 ? report : withDoubt(report);
  }

  /** Only the node that woke can know that its last command may have come after a takeover. */
  private Report withDoubt(Report report) {
    if (report.run() == 0
        || report.problems().stream()
            .noneMatch(problem -> problem.cause().equals("state unavailable"))) {
      return report;
    }
    List<Problem> problems = new ArrayList<>(report.problems());
    problems.add(
        new Problem(
            Problem.Severity.FAILED,
            "lock lost in run " + report.run(),
            account().name()
                + ": this node lost its lock in the middle of run "
                + report.run()
                + ". If it was frozen, a copy that was under way may have been made twice. Nothing is lost;"
                + " `sievewatch log` shows which folders to look at."));
    return new Report(problems, report.failure(), report.run(), report.seen(), report.changed());
  }

  /** What is still worth telling of a pass that was stopped, or that will be repeated at once. */
  void tellOnlyLosses(Report report) {
    List<Problem> rest =
        report.problems().stream()
            .filter(problem -> problem.severity() != Problem.Severity.DEFERRED)
            .toList();
    troubles("watch", account().mailboxes()).report(account().mailboxes().get(0), rest, false);
  }

  /** Logs an outage that is still too short for an alert. */
  void mention(String mailbox, Report report) {
    for (Problem problem : report.problems()) {
      if (problem.cause().startsWith("server ")) {
        troubles("watch", account().mailboxes()).mention(mailbox, problem);
      }
    }
  }

  /** Tells {@code status} and {@code on_error} of a fault that the caller throws. */
  void alert(Problem fault) {
    filter.recordFailure(account().mailboxes(), fault);
    troubles("watch", account().mailboxes())
        .alert(
            new Problem(fault.severity(), fault.cause(), account().name() + ": " + fault.text()));
  }

  static Report reportOf(Problem problem) {
    return new Report(List.of(problem), Optional.empty(), 0, 0, 0);
  }

  private Troubles troubles(String scope, List<String> sources) {
    return troubles.computeIfAbsent(
        scope,
        unused ->
            Troubles.remembered(office.hook(), office.clock(), filter.journal(), scope, sources));
  }
}
