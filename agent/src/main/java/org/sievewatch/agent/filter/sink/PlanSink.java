package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Reply;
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

    /** Stores what lists have learned. False if it has only been shown. */
    boolean learn(ListChanges changes);

    default void dropCursors(Collection<String> names) {}

    /** Stores entries whose steps have been opened again, and carries those out. */
    void resume(List<Entry> reopened);

    /** Notes that the entries with these ids wait for {@code retry} no longer. */
    default void retried(Collection<Long> ids) {}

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

  /** Creates a folder and subscribes to it. Empty where nothing is changed. */
  default Optional<Reply> create(String folder) {
    return Optional.empty();
  }

  /** Finishes what the journal left open. */
  default void settle() {}

  /** Adds to the report what earlier runs have left untold. */
  default void reportUntold() {}

  /**
   * Records how a pass went, for {@code status}.
   *
   * @param name of the watched mailbox, the pattern or the sweep
   * @param end the cursor to store with it, if there is one
   */
  default void passEnded(String name, @Nullable Cursor end, boolean good) {}

  /** Drops the marks whose key starts with this, unless an open step may need them. */
  default void dropMarks(String prefix) {}

  default void setProperty(String name, String value) {}

  /** Stores a cursor alone. */
  default void commit(Cursor cursor) {
    try (Turn turn = turn()) {
      turn.commit(0, cursor);
    }
  }
}
