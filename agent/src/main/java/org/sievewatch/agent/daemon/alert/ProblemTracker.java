package org.sievewatch.agent.daemon.alert;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What is wrong with one thing, such as an account. Several sources may report the same cause: it
 * is told when the first does, and has ended when the last no longer does.
 */
public final class ProblemTracker {
  private static final Logger LOG = LoggerFactory.getLogger(ProblemTracker.class);
  private static final Duration HOOK_RETRY = Duration.ofMinutes(15);

  private static final class Tracked {
    final Set<String> sources = new HashSet<>();
    Problem problem;
    volatile Instant hookDue = Instant.MIN;

    Tracked(Problem problem) {
      this.problem = problem;
    }
  }

  private final OnErrorCommand hook;
  private final Clock clock;
  private final @Nullable SentAlerts told;
  private final Map<String, Tracked> byCause = new LinkedHashMap<>();

  /** Until these have reported, a cause that an earlier run told may still stand. */
  private final Set<String> unheard;

  private ProblemTracker(
      OnErrorCommand hook, Clock clock, @Nullable SentAlerts told, Collection<String> sources) {
    this.hook = hook;
    this.clock = clock;
    this.told = told;
    this.unheard = new HashSet<>(sources);
  }

  /** Remembered across runs, in the journal, under {@code scope}. */
  public static ProblemTracker remembered(
      OnErrorCommand hook, Clock clock, Journal journal, String scope, Collection<String> sources) {
    return new ProblemTracker(
        hook,
        clock,
        hook.configured() ? new SentAlertsInJournal(journal, scope, clock) : null,
        sources);
  }

  /** The state's own faults, which are remembered outside it. */
  public static ProblemTracker ofState(
      OnErrorCommand hook, Clock clock, Collection<String> sources) {
    return new ProblemTracker(
        hook, clock, hook.configured() ? new SentAlertsInFolder(hook.folder()) : null, sources);
  }

  /** The faults of a configuration that is read again. */
  public static ProblemTracker ofConfiguration(OnErrorCommand hook, Clock clock) {
    return new ProblemTracker(
        hook,
        clock,
        hook.configured()
            ? new SentAlertsInFolder(Path.of(hook.folder() + "-configuration"))
            : null,
        List.of());
  }

  /**
   * Takes in what a source has found. The caller must not hold the pass lock.
   *
   * @param whole whether it got far enough to know that what it does not name is over
   * @param whenTold runs once {@code on_error} has been told what went wrong with single messages
   */
  public synchronized void report(
      String source, List<Problem> problems, boolean whole, Runnable whenTold) {
    Set<String> causes = new HashSet<>();
    List<Tracked> failures = new ArrayList<>();
    for (Problem problem : problems) {
      causes.add(problem.cause());
      Tracked tracked = note(source, problem);
      runHook(tracked);
      if (problem.severity() == Problem.Severity.FAILED) {
        failures.add(tracked);
      }
    }
    if (whole) {
      byCause.forEach(
          (cause, tracked) -> {
            if (!causes.contains(cause)) {
              tracked.sources.remove(source);
            }
          });
      unheard.remove(source);
      dropEnded();
    }
    if (failures.isEmpty() || !hook.configured()) {
      whenTold.run();
    } else {
      // The executor has one thread, so this comes after the commands above.
      hook.executor()
          .execute(
              () -> {
                if (failures.stream().allMatch(tracked -> tracked.hookDue.equals(Instant.MAX))) {
                  whenTold.run();
                }
              });
    }
  }

  public void report(String source, List<Problem> problems, boolean whole) {
    report(source, problems, whole, () -> {});
  }

  /** Tells {@code on_error} alone, unless an earlier run has. */
  public synchronized void alert(Problem problem) {
    runHook(new Tracked(problem));
  }

  /** Only logs a problem that may yet pass by itself. */
  public synchronized void mention(String source, Problem problem) {
    note(source, problem);
  }

  /** Forgets the sources that will report no more, and ends what only they reported. */
  public synchronized void keepSources(Predicate<String> kept) {
    byCause.values().forEach(tracked -> tracked.sources.removeIf(kept.negate()));
    unheard.removeIf(kept.negate());
    dropEnded();
  }

  public synchronized boolean any() {
    return !byCause.isEmpty();
  }

  private Tracked note(String source, Problem problem) {
    Tracked tracked = byCause.get(problem.cause());
    if (tracked == null || (!lasts(problem) && !tracked.problem.equals(problem))) {
      log(problem);
    }
    tracked = byCause.computeIfAbsent(problem.cause(), cause -> new Tracked(problem));
    tracked.problem = problem;
    tracked.sources.add(source);
    return tracked;
  }

  private void dropEnded() {
    for (Iterator<Tracked> all = byCause.values().iterator(); all.hasNext(); ) {
      Tracked tracked = all.next();
      if (tracked.sources.isEmpty()) {
        all.remove();
        if (lasts(tracked.problem)) {
          // Its first sentence; the rest was advice.
          LOG.info("resolved: {}", tracked.problem.text().split("\\. |\\n", 2)[0]);
        }
      }
    }
    if (told != null && unheard.isEmpty()) {
      told.keepOnly(byCause.keySet());
    }
  }

  private void runHook(Tracked tracked) {
    Problem problem = tracked.problem;
    if (problem.severity() == Problem.Severity.NOTICE
        || !hook.configured()
        || clock.instant().isBefore(tracked.hookDue)) {
      return;
    }
    SentAlerts memory = requireNonNull(told);
    if (memory.has(problem.cause())) {
      tracked.hookDue = Instant.MAX;
      return;
    }
    tracked.hookDue = clock.instant().plus(HOOK_RETRY);
    hook.executor()
        .execute(
            () -> {
              if (!memory.has(problem.cause()) && hook.tell(problem)) {
                tracked.hookDue = Instant.MAX;
                memory.add(problem.cause());
              }
            });
  }

  /** Whether it is a condition, which has an end; the others each befell one message. */
  private static boolean lasts(Problem problem) {
    return problem.severity().compareTo(Problem.Severity.MISCONFIGURED) >= 0;
  }

  private static void log(Problem problem) {
    if (problem.severity() == Problem.Severity.NOTICE) {
      LOG.info("{}", problem.text());
    } else {
      LOG.error("{}", problem.text());
    }
  }
}
