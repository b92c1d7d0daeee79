package org.sievewatch.agent.alert;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Problem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What is wrong with one thing, such as an account. Several sources may report the same cause: it
 * is told when the first does, and has ended when the last no longer does.
 */
public final class Troubles {
  private static final Logger LOG = LoggerFactory.getLogger(Troubles.class);
  private static final Duration HOOK_RETRY = Duration.ofMinutes(15);

  private static final class Trouble {
    final Set<String> sources = new HashSet<>();
    Problem problem;
    volatile Instant hookDue = Instant.MIN;

    Trouble(Problem problem) {
      this.problem = problem;
    }
  }

  private final Hook hook;
  private final Clock clock;
  private final @Nullable Told told;
  private final Map<String, Trouble> byCause = new LinkedHashMap<>();

  /** Until these have reported, a cause that an earlier run told may still stand. */
  private final Set<String> unheard;

  private Troubles(Hook hook, Clock clock, @Nullable Told told, Collection<String> sources) {
    this.hook = hook;
    this.clock = clock;
    this.told = told;
    this.unheard = new HashSet<>(sources);
  }

  /** Remembered across runs, in the journal, under {@code scope}. */
  public static Troubles remembered(
      Hook hook, Clock clock, Journal journal, String scope, Collection<String> sources) {
    return new Troubles(
        hook, clock, hook.configured() ? new ToldInJournal(journal, scope, clock) : null, sources);
  }

  /** The state's own faults, which are remembered outside it. */
  public static Troubles ofState(Hook hook, Clock clock, Collection<String> sources) {
    return new Troubles(
        hook, clock, hook.configured() ? new ToldInFolder(hook.folder()) : null, sources);
  }

  /**
   * Takes in what a source has found. The caller must not hold the pass lock.
   *
   * @param whole whether it got far enough to know that what it does not name is over
   */
  public synchronized void report(String source, List<Problem> problems, boolean whole) {
    Set<String> causes = new HashSet<>();
    for (Problem problem : problems) {
      causes.add(problem.cause());
      runHook(note(source, problem));
    }
    if (whole) {
      byCause.forEach(
          (cause, trouble) -> {
            if (!causes.contains(cause)) {
              trouble.sources.remove(source);
            }
          });
      unheard.remove(source);
      dropEnded();
    }
  }

  /** Tells {@code on_error} alone, unless an earlier run has. */
  public synchronized void alert(Problem problem) {
    runHook(new Trouble(problem));
  }

  /** Only logs a problem that may yet pass by itself. */
  public synchronized void mention(String source, Problem problem) {
    note(source, problem);
  }

  /** Forgets the sources that will report no more, and ends what only they reported. */
  public synchronized void keepSources(Predicate<String> kept) {
    byCause.values().forEach(trouble -> trouble.sources.removeIf(kept.negate()));
    unheard.removeIf(kept.negate());
    dropEnded();
  }

  public synchronized boolean any() {
    return !byCause.isEmpty();
  }

  private Trouble note(String source, Problem problem) {
    Trouble trouble = byCause.get(problem.cause());
    if (trouble == null || (!lasts(problem) && !trouble.problem.equals(problem))) {
      log(problem);
    }
    trouble = byCause.computeIfAbsent(problem.cause(), cause -> new Trouble(problem));
    trouble.problem = problem;
    trouble.sources.add(source);
    return trouble;
  }

  private void dropEnded() {
    for (Iterator<Trouble> all = byCause.values().iterator(); all.hasNext(); ) {
      Trouble trouble = all.next();
      if (trouble.sources.isEmpty()) {
        all.remove();
        if (lasts(trouble.problem)) {
          // Its first sentence; the rest was advice.
          LOG.info("resolved: {}", trouble.problem.text().split("\\. |\\n", 2)[0]);
        }
      }
    }
    if (told != null && unheard.isEmpty()) {
      told.keepOnly(byCause.keySet());
    }
  }

  private void runHook(Trouble trouble) {
    Problem problem = trouble.problem;
    if (problem.severity() == Problem.Severity.NOTICE
        || !hook.configured()
        || clock.instant().isBefore(trouble.hookDue)) {
      return;
    }
    Told memory = requireNonNull(told);
    if (memory.has(problem.cause())) {
      trouble.hookDue = Instant.MAX;
      return;
    }
    trouble.hookDue = clock.instant().plus(HOOK_RETRY);
    hook.executor()
        .execute(
            () -> {
              if (!memory.has(problem.cause()) && hook.tell(problem)) {
                trouble.hookDue = Instant.MAX;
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
