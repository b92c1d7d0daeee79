package org.sievewatch.agent.filter.decide;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Run;
import org.sievewatch.engine.action.Mark;

/**
 * The marks that a script sees: those confirmed, and those that an earlier message is yet to
 * confirm.
 */
final class VisibleMarks {
  private static final Duration WITHIN_RUN = Executor.RETRY_PERIOD.plusDays(1);

  private final Parts parts;
  private final Set<String> pending = new HashSet<>();

  VisibleMarks(Parts parts) {
    this.parts = parts;
  }

  /** Starts a batch. A read-only pass confirms nothing, so it keeps what it has. */
  void refresh() {
    if (!parts.readOnly()) {
      pending.clear();
    }
    parts.journal().unsettled().forEach(this::planned);
  }

  void planned(Entry entry) {
    pending.addAll(entry.pendingMarks());
  }

  boolean has(String key) {
    return pending.contains(key) || parts.journal().marked(key, parts.clock().instant());
  }

  /**
   * Mail that has been seen before would be its own duplicate, so it sees only the marks of its own
   * run.
   */
  static String key(String scriptKey, @Nullable Run only) {
    return only == null ? "script:" + scriptKey : "run:" + only.id() + ":" + scriptKey;
  }

  Mark stored(Mark mark, @Nullable Run only) {
    Instant limit = parts.clock().instant().plus(WITHIN_RUN);
    return new Mark(
        key(mark.key(), only),
        only != null && mark.expires().isAfter(limit) ? limit : mark.expires());
  }
}
