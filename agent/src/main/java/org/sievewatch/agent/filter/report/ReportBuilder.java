package org.sievewatch.agent.filter.report;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.ServerFailure;

/** Counts what a pass does, and gathers its problems: those with one cause are told together. */
public final class ReportBuilder {
  private static final int MOST_CAUSES = 50;

  private static final class Cause {
    private final IntFunction<Problem> told;
    private final Set<Object> instances = new HashSet<>();

    Cause(IntFunction<Problem> told) {
      this.told = told;
    }

    Cause with(Cause other) {
      instances.addAll(other.instances);
      return this;
    }
  }

  private final String account;
  private final Map<String, Cause> causes = new LinkedHashMap<>();
  private @Nullable ServerFailure failure;
  private final List<Runnable> afterTelling = new ArrayList<>();
  private boolean comesBack;
  private long batches;
  private long seen;
  private long changed;

  public ReportBuilder(String account) {
    this.account = account;
  }

  public void add(Problem problem) {
    add(problem.cause(), problem, count -> problem);
  }

  /** Adds one instance of a cause; {@code told} words the first, given how many there are. */
  public void add(String cause, Object instance, IntFunction<Problem> told) {
    // A sender can make causes up, through a folder's name. Past the limit they are told by
    // severity.
    String key =
        causes.size() < MOST_CAUSES || causes.containsKey(cause)
            ? cause
            : told.apply(1).severity().name();
    causes.computeIfAbsent(key, unused -> new Cause(told)).instances.add(instance);
  }

  public void failed(Failure thrown) {
    add(thrown.problem());
    if (thrown instanceof ServerFailure server) {
      failure = server;
    }
  }

  /** Leaves something to be done once the problems have been told. */
  public void afterTelling(Runnable work) {
    afterTelling.add(work);
  }

  /** Asks for another pass soon, though nothing is wrong. */
  public void comeBackSoon() {
    comesBack = true;
  }

  public void countChanged() {
    changed++;
  }

  /** Whether nothing worse has happened than that single messages failed. */
  public boolean nothingLeftUndone() {
    return problems().stream()
        .allMatch(problem -> problem.severity().compareTo(Problem.Severity.FAILED) <= 0);
  }

  /** A failure that other mailboxes would meet too. */
  public @Nullable ServerFailure outage() {
    return failure == null || failure.kind() == ServerFailure.Kind.LOST ? null : failure;
  }

  /** Counts a batch that is past the point from which it would be decided again. */
  public void batch(long decided) {
    batches++;
    seen += decided;
  }

  public long batches() {
    return batches;
  }

  public void addAll(ReportBuilder other) {
    other.causes.forEach((key, cause) -> causes.merge(key, cause, Cause::with));
    failure = other.failure == null ? failure : other.failure;
    afterTelling.addAll(other.afterTelling);
    comesBack |= other.comesBack;
    seen += other.seen;
    changed += other.changed;
  }

  /** The problems, without the account's name. */
  public List<Problem> problems() {
    return causes.values().stream().map(cause -> cause.told.apply(cause.instances.size())).toList();
  }

  public PassReport report(long run) {
    List<Problem> named = problems().stream().map(problem -> problem.about(account)).toList();
    return new PassReport(
        named,
        Optional.ofNullable(failure),
        run,
        seen,
        changed,
        comesBack,
        () -> afterTelling.forEach(Runnable::run));
  }
}
