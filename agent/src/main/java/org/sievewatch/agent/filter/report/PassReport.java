package org.sievewatch.agent.filter.report;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.ServerFailure;

/**
 * How a pass went.
 *
 * @param problems each text starts with the account's name
 * @param failure what ended it early, if a server did
 * @param run the id under which it was journaled; else 0
 * @param seen how many messages got a decision
 * @param afterTelling records that the problems have been told
 * @param changed how many of them it changed, or in a dry run would change
 * @param comesBack whether it has left mail for a later pass, though nothing is wrong
 */
public record PassReport(
    List<Problem> problems,
    Optional<ServerFailure> failure,
    long run,
    long seen,
    long changed,
    boolean comesBack,
    Runnable afterTelling) {
  /** For work that ended before any pass. */
  public static PassReport of(Problem problem) {
    return new PassReport(List.of(problem), Optional.empty(), 0, 0, 0, false, () -> {});
  }

  /**
   * Call this once the user has been told the problems. Until then, later runs report them again.
   */
  public void acknowledge() {
    afterTelling.run();
  }

  /** This and a later report of the same account, both of which have been told already. */
  public PassReport and(PassReport later) {
    return new PassReport(
        Stream.concat(problems.stream(), later.problems.stream()).toList(),
        failure.or(later::failure),
        run,
        seen + later.seen,
        changed + later.changed,
        later.comesBack,
        () -> {});
  }

  public PassReport with(Problem another) {
    return new PassReport(
        Stream.concat(problems.stream(), Stream.of(another)).toList(),
        failure,
        run,
        seen,
        changed,
        comesBack,
        afterTelling);
  }

  /** The highest severity in these reports. */
  public static Problem.Severity worst(List<PassReport> reports) {
    return reports.stream()
        .map(PassReport::severity)
        .max(Comparator.naturalOrder())
        .orElse(Problem.Severity.NOTICE);
  }

  public Problem.Severity severity() {
    return problems.stream()
        .map(Problem::severity)
        .max(Comparator.naturalOrder())
        .orElse(Problem.Severity.NOTICE);
  }

  /** Whether a later pass has something to finish. */
  public boolean workLeft() {
    return comesBack
        || problems.stream().anyMatch(problem -> problem.severity() == Problem.Severity.DEFERRED);
  }
}
