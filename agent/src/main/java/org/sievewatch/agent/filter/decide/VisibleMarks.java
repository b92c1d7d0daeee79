package org.sievewatch.agent.filter.decide;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Run;
import org.sievewatch.engine.action.Mark;

/**
 * The marks that a script sees: those confirmed, and those that an earlier message is yet to
 * confirm.
 */
public final class VisibleMarks {
  private static final Duration WITHIN_RUN = Executor.RETRY_PERIOD.plusDays(1);

  private final AccountContext context;
  private final Set<String> pending = new HashSet<>();

  VisibleMarks(AccountContext context) {
    this.context = context;
  }

  /** Starts a batch, with the marks that earlier batches are yet to confirm. */
  void refresh(Set<String> unconfirmed) {
    pending.clear();
    pending.addAll(unconfirmed);
  }

  void planned(Entry entry) {
    pending.addAll(entry.pendingMarks());
  }

  boolean has(String key) {
    return pending.contains(key) || context.journal().marked(key, context.clock().instant());
  }

  /**
   * Mail that has been seen before would be its own duplicate, so it sees only the marks of its own
   * run.
   */
  static String key(String scriptKey, @Nullable Run only) {
    return only == null ? "script:" + scriptKey : prefixOfRun(only.id()) + scriptKey;
  }

  /** What the keys start with of the marks that only this run sees. */
  public static String prefixOfRun(long id) {
    return "run:" + id + ":";
  }

  Mark stored(Mark mark, @Nullable Run only) {
    Instant limit = context.clock().instant().plus(WITHIN_RUN);
    return new Mark(
        key(mark.key(), only),
        only != null && mark.expires().isAfter(limit) ? limit : mark.expires());
  }
}
