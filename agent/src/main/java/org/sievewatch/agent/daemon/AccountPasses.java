package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.config.Account;

/** Runs one account's passes, counts them, and tells of their problems. */
final class AccountPasses {
  private final DaemonContext context;
  private final WritingFilter filter;
  private final LoginBackoff gate;
  private final FirstPasses firstPasses;
  private final Map<String, ProblemTracker> trackers = new ConcurrentHashMap<>();

  /** Held by a pass that must log in, so that a wrong password is tried by one mailbox only. */
  private final Object loggingIn = new Object();

  AccountPasses(DaemonContext context, WritingFilter filter) {
    this.context = context;
    this.filter = filter;
    this.gate = new LoginBackoff(context.clock());
    this.firstPasses = new FirstPasses(filter.account().mailboxes());
  }

  FirstPasses firstPasses() {
    return firstPasses;
  }

  WritingFilter filter() {
    return filter;
  }

  Account account() {
    return filter.account();
  }

  Duration loginBarredFor() {
    return gate.closedFor();
  }

  /** Runs a pass that has to log in, when its turn has come. Empty if it may not log in now. */
  Optional<PassReport> connecting(Worker worker, Supplier<PassReport> pass) {
    if (!awaitTurn(worker)) {
      return Optional.empty();
    }
    synchronized (loggingIn) {
      if (!gate.closedFor().isZero() || worker.stopped()) {
        return Optional.empty();
      }
      PassReport report = pass.get();
      if (report.failure().isEmpty()) {
        gate.loggedIn();
      }
      return Optional.of(report);
    }
  }

  /** Waits for a turn to log in at the server. False if the account may not log in now. */
  boolean awaitTurn(Worker worker) {
    if (!gate.closedFor().isZero()) {
      return false;
    }
    worker.pause(context.loginSpacing().turn(account().imap().host()));
    return !worker.stopped();
  }

  PassReport filterNew(FilterSession session, List<String> mailboxes) {
    PassReport report =
        measured(
            Run.Kind.RUN,
            mailboxes,
            session,
            () -> session.filterNew(mailboxes, context.listener()));
    if (report.failure().isEmpty()) {
      firstPasses.passed(mailboxes);
    }
    return report;
  }

  PassReport filterChanged(FilterSession session, List<String> mailboxes) {
    return measured(
        Run.Kind.RUN,
        mailboxes,
        session,
        () -> session.filterChanged(mailboxes, context.listener()));
  }

  /**
   * Looks at the folders that steer, and runs the timers, between the passes over these mailboxes.
   */
  PassReport steer(FilterSession session, List<String> mailboxes) {
    return measured(
        Run.Kind.RUN, mailboxes, session, () -> session.filterNew(List.of(), context.listener()));
  }

  PassReport sweep(FilterSession session, NamedSweep sweep) {
    return measured(
        Run.Kind.SWEEP,
        List.of(sweep.name()),
        session,
        () -> session.sweep(sweep, context.listener()));
  }

  /** Hears of a failure, which may bar logins for a while. */
  void failed(ServerFailure failure) {
    gate.failed(failure);
  }

  /** Tells of a pass over these watched mailboxes. */
  void tell(List<String> mailboxes, PassReport report) {
    tell("watch", account().mailboxes(), mailboxes, report, true);
  }

  /**
   * Tells of a look that passed over some of their folders, and so cannot know that a problem has
   * ended.
   */
  void tellPartly(List<String> mailboxes, PassReport report) {
    tell("watch", account().mailboxes(), mailboxes, report, false);
  }

  void tell(String sweep, PassReport report) {
    tell(sweep, List.of(sweep), List.of(sweep), report, true);
  }

  private void tell(
      String scope, List<String> all, List<String> sources, PassReport report, boolean whole) {
    List<Problem> own = new ArrayList<>();
    List<Problem> ofState = new ArrayList<>();
    for (Problem problem : report.problems()) {
      boolean shared = problem.kind().ofState();
      (shared ? ofState : own).add(problem);
    }
    ProblemTracker known = trackers(scope, all);
    context.stateProblems().report(account().name(), ofState, true);
    for (String source : sources) {
      known.report(
          source,
          own,
          whole && report.failure().isEmpty() && ofState.isEmpty(),
          source.equals(sources.get(0)) ? report::acknowledge : () -> {});
    }
  }

  private PassReport measured(
      Run.Kind kind, List<String> watched, FilterSession session, Supplier<PassReport> pass) {
    Instant began = context.clock().instant();
    PassReport report;
    try {
      report = pass.get();
    } catch (RuntimeException | Error thrown) {
      session.close();
      Problem problem = DaemonContext.internalError(account().name(), thrown);
      filter.recordFailure(watched, problem);
      report = PassReport.of(problem);
    }
    report.failure().ifPresent(this::failed);
    Duration took = Duration.between(began, context.clock().instant());
    if (!session.stopped()) {
      context.metrics().passed(kind, took, report.problems());
    }
    return took.compareTo(SharedState.LONGEST_SILENCE) < 0 ? report : withDoubt(report);
  }

  /** Only the node that woke can know that its last command may have come after a takeover. */
  private PassReport withDoubt(PassReport report) {
    if (report.run() == 0
        || report.problems().stream()
            .noneMatch(problem -> problem.kind() == Problem.Kind.STATE_UNREACHABLE)) {
      return report;
    }
    return report.with(
        new Problem(
            Problem.Severity.FAILED,
            "lock lost in run " + report.run(),
            account().name()
                + ": this node lost its lock in the middle of run "
                + report.run()
                + ". If it was frozen, a copy that was under way may have been made twice. Nothing is lost;"
                + " `sievewatch log` shows which folders to look at."));
  }

  /** What is still worth telling of a pass that was stopped, or that will be repeated at once. */
  void tellOnlyLosses(PassReport report) {
    List<Problem> rest =
        report.problems().stream()
            .filter(problem -> problem.severity() != Problem.Severity.DEFERRED)
            .toList();
    trackers("watch", account().mailboxes())
        .report(account().mailboxes().get(0), rest, false, report::acknowledge);
  }

  /** Logs an outage that is still too short for an alert. */
  void mention(String mailbox, PassReport report) {
    for (Problem problem : report.problems()) {
      if (problem.kind().ofServer()) {
        trackers("watch", account().mailboxes()).mention(mailbox, problem);
      }
    }
  }

  /** Tells {@code status} and {@code on_error} of a fault that the caller throws. */
  void alert(Problem fault) {
    filter.recordFailure(account().mailboxes(), fault);
    trackers("watch", account().mailboxes()).alert(fault.about(account().name()));
  }

  private ProblemTracker trackers(String scope, List<String> sources) {
    return trackers.computeIfAbsent(
        scope,
        unused ->
            ProblemTracker.remembered(
                context.hook().forAccount(account().name()),
                context.clock(),
                filter.journal(),
                scope,
                sources));
  }
}
