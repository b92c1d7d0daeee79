package org.sievewatch.engine.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.message.Octets;

/**
 * Follows one run, and finds out what became of the rule at one line. Of all that the run reaches
 * or passes over in that file, the last thing at or above the line is what decides about it. For
 * one run.
 */
public final class RuleTracer {
  private static final int MOST_VALUES = 20;
  private static final int MOST_TESTS = 200;

  /** What became of the rule. */
  public enum Result {
    TAKEN,
    /** Its test did not hold, or that of a rule around it. */
    NOT_TAKEN,
    /** An earlier branch of the same {@code if} was taken. */
    EARLIER_BRANCH,
    /** The script had ended before it. */
    STOPPED,
    /** The script had failed before it, or failed in it. */
    FAILED,
    /** The run never came into that file. */
    NOT_INCLUDED
  }

  /**
   * A test that was run. One that could not have changed the result is not run.
   *
   * @param depth how many tests it stands in
   * @param values what it compared; null for a test that compares none, or reads them as a stream
   */
  public record TestRun(Place place, int depth, @Nullable List<String> values, boolean holds) {}

  /**
   * The answer.
   *
   * @param rule the line on which the rule starts
   * @param cause the earlier line that kept the run from it
   */
  public record Trace(
      Result result, @Nullable Reason rule, List<TestRun> tests, @Nullable Reason cause) {}

  private final String file;
  private final int line;
  private final Deque<Integer> openTests = new ArrayDeque<>();
  private final Deque<Trace> takenBranches = new ArrayDeque<>();
  private List<TestRun> tests = new ArrayList<>();
  private @Nullable Site branch;
  private @Nullable Reason left;
  private Trace trace = new Trace(Result.NOT_INCLUDED, null, List.of(), null);
  private int nearest;
  private boolean passed;

  /** {@code file} is as {@link Place#file} has it. */
  public RuleTracer(String file, int line) {
    this.file = file;
    this.line = line;
  }

  public Trace trace() {
    return trace;
  }

  void beginBranch(Site site) {
    branch = site;
    tests = new ArrayList<>();
  }

  void beginTest(Site site) {
    openTests.push(tests.size());
    tests.add(new TestRun(site.place(), openTests.size() - 1, null, false));
  }

  void compares(List<Octets> values) {
    if (!openTests.isEmpty()) {
      TestRun test = tests.get(openTests.element());
      Stream<String> earlier = test.values() == null ? Stream.empty() : test.values().stream();
      tests.set(
          openTests.element(),
          new TestRun(
              test.place(),
              test.depth(),
              Stream.concat(earlier, values.stream().map(Trail::shown)).limit(MOST_VALUES).toList(),
              false));
    }
  }

  void endTest(boolean holds) {
    int index = openTests.pop();
    TestRun test = tests.get(index);
    tests.set(index, new TestRun(test.place(), test.depth(), test.values(), holds));
  }

  void endBranch(boolean holds) {
    Site site = requireNonNull(branch);
    Trace tested =
        new Trace(
            holds ? Result.TAKEN : Result.NOT_TAKEN,
            site.reason(),
            tests.stream().limit(MOST_TESTS).toList(),
            null);
    offer(site, tested);
    if (holds) {
      takenBranches.push(tested);
    }
  }

  void leaveBranch(Site taken, List<Site> later) {
    takenBranches.pop();
    later.forEach(
        site ->
            offer(
                site, new Trace(Result.EARLIER_BRANCH, site.reason(), List.of(), taken.reason())));
  }

  /** A command belongs to the rule around it, if there is one. */
  void command(Site site) {
    offer(
        site,
        takenBranches.isEmpty()
            ? new Trace(Result.TAKEN, site.reason(), List.of(), null)
            : takenBranches.element());
  }

  void leaves(Site site) {
    left = site.reason();
  }

  void passOver(List<Site> sites) {
    sites.forEach(site -> offer(site, new Trace(Result.STOPPED, site.reason(), List.of(), left)));
  }

  void failed(Site site) {
    if (!passed) {
      trace = new Trace(Result.FAILED, null, List.of(), site.reason());
    }
  }

  /** On one line, or in a loop, the first thing counts until something there is taken. */
  private void offer(Site site, Trace offered) {
    Place place = site.place();
    if (!place.file().equals(file)) {
      return;
    }
    passed |= place.line() > line;
    boolean nearer =
        place.line() > nearest || (place.line() == nearest && offered.result() == Result.TAKEN);
    if (place.line() <= line && nearer) {
      nearest = place.line();
      trace = offered;
    }
  }
}
