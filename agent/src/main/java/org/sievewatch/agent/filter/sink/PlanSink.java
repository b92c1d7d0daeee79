package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.action.Mark;

/**
 * Where planned entries go: into the journal and on to the executor, or in a read-only pass only to
 * the listener.
 */
public interface PlanSink {
  /** One batch's hold on the account. */
  interface Turn extends AutoCloseable {
    Run run();

    /** When it began. */
    Instant at();

    default void keep(String key, Content payload) {}

    default void mark(List<Mark> marks) {}

    /** Stores entries whose steps have been changed by hand. */
    default void amend(List<Entry> entries) {}

    /**
     * Makes entries durable together with the cursor, and carries them out. {@code seen} counts the
     * decisions that need no entry too.
     */
    void commit(List<PlannedEntry> decided, int seen, Advance advance);

    @Override
    default void close() {}
  }

  /**
   * Moves a pass beyond its batch. It is called at the last moment, once no lost connection can
   * undo the batch.
   */
  interface Advance {
    /** Returns the cursor to store, if there is one. */
    @Nullable Cursor now();
  }

  Run.Kind kind();

  ReportBuilder reportBuilder();

  PassListener listener();

  Turn turn();

  /** Finishes what the journal left open. */
  default void settle() {}

  /** Stores a cursor alone. */
  default void commit(Cursor cursor) {
    try (Turn turn = turn()) {
      turn.commit(List.of(), 0, () -> cursor);
    }
  }
}
