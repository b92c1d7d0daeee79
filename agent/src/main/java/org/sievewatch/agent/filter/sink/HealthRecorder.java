package org.sievewatch.agent.filter.sink;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;

/**
 * Records how each pass went, for {@code status}, and prunes the history now and then. Safe for
 * many threads.
 */
public final class HealthRecorder {
  private static final Duration BETWEEN_PRUNINGS = Duration.ofHours(1);

  private final Journal journal;
  private final Duration history;
  private final Clock clock;
  private volatile Instant pruned = Instant.EPOCH;

  public HealthRecorder(Journal journal, Duration history, Clock clock) {
    this.journal = journal;
    this.history = history;
    this.clock = clock;
  }

  /**
   * The caller must not hold the pass lock.
   *
   * @param end the cursor to store with it, if there is one
   * @param good whether {@code status} should count it as a good pass
   */
  public void record(String mailbox, @Nullable Cursor end, boolean good, List<Problem> problems) {
    Instant now = clock.instant();
    Optional<Problem> worst =
        problems.stream()
            .filter(problem -> problem.severity() != Problem.Severity.NOTICE)
            .max(Comparator.comparing(Problem::severity));

    try (Journal.Writer writer = journal.write()) {
      writer.passed(mailbox, end, now, good, worst.orElse(null));
      if (Duration.between(pruned, now).abs().compareTo(BETWEEN_PRUNINGS) > 0) {
        pruned = now;
        writer.prune(now.minus(history), now);
        StepRunner.dropPayloads(journal, writer);
      }
    }
  }
}
