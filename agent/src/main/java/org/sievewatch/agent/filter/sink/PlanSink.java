package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.action.Mark;

/**
 * Where planned entries go: into the journal and on to the executor, or in a dry run only to the
 * listener. It is the only part of a pass that can change anything.
 */
public interface PlanSink {
  /**
   * One batch's hold on the account. Call {@link #prepare}, {@link #commit} and {@link #finish} in
   * order.
   */
  interface Turn extends AutoCloseable {
    Run run();

    /** When it began. */
    Instant at();

    default void keep(String key, Content payload) {}

    default void mark(List<Mark> marks) {}

    /** Stores entries whose steps were changed outside the executor. */
    default void amend(List<Entry> entries) {}

    /**
     * Asks early how the last batch's destinations stand, so that {@link #prepare} need not wait.
     */
    default void expectSameDestinations() {}

    /** Takes the batch's entries, and asks the server how their destinations stand. */
    void prepare(List<PlannedEntry> planned);

    /**
     * Makes the entries durable together with the cursor, and sets the server to work on them. From
     * here on a lost connection no longer means that the batch is decided again.
     *
     * @param seen how many messages got a decision, also those that need no entry
     */
    void commit(int seen, @Nullable Cursor cursor);

    /** Waits for the server, and carries out the remaining steps. */
    default void finish() {}

    @Override
    default void close() {}
  }

  ReportBuilder reportBuilder();

  PassListener listener();

  Turn turn();

  /** The marks that earlier entries are yet to confirm. */
  Set<String> unconfirmedMarks();

  /** Whether edited and forwarded mail is wanted in full, and so has to be downloaded. */
  boolean needsContent();

  /** Whether a pass can go on after a lost connection without repeating its earlier batches. */
  boolean resumable();

  /** Finishes what the journal left open. */
  default void settle() {}

  /**
   * Records how a pass over a watched mailbox went.
   *
   * @param end null if the mailbox was not read to its end
   */
  default void passEnded(String mailbox, @Nullable Cursor end) {}

  /** Stores a cursor alone. */
  default void commit(Cursor cursor) {
    try (Turn turn = turn()) {
      turn.commit(0, cursor);
    }
  }
}
