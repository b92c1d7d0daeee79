package org.sievewatch.agent.ports;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.engine.action.Mark;

/**
 * One account's durable record, and the locks for writing to it. Safe for many threads. Any method
 * may throw a {@link Failure}.
 */
public interface Journal extends JournalReader {

  /** Takes the watcher lock, unless another watcher has it, in this process or another. */
  Optional<Hold> tryWatch();

  /** Waits for the pass lock. */
  Writer write();

  /** A lock that dies with its process. */
  interface Hold extends AutoCloseable {
    /** Throws a {@link Failure} if the lock has been lost. */
    void confirm();

    @Override
    void close();
  }

  /**
   * The pass lock, and the only way to write. Each call is one transaction, durable when it
   * returns.
   */
  interface Writer extends Hold {
    /** A new run's id. It need not be durable before an entry has it. */
    Run begin(Run.Kind kind);

    /** Stores new entries, with the cursor if one is given, and returns them with their ids. */
    List<Entry> plan(List<Entry> entries, @Nullable Cursor cursor);

    /**
     * Stores these entries' steps and follow-ups, and sets marks; a mark that is set again gets the
     * new expiry.
     */
    void record(List<Entry> entries, List<Mark> marks);

    /** Stores what lists have learned, and returns its entries with their ids. */
    List<Entry> learn(ListChanges changes);

    void dropCursors(Collection<String> names);

    void unmark(String key);

    /** Drops every mark whose key starts with this. */
    void unmarkAll(String prefix);

    /** Notes that this follow-up has been done for the entries with these ids. */
    void followedUp(Entry.FollowUp followUp, Collection<Long> ids);

    /** Stores a text under a name, in place of any earlier one. */
    void setProperty(String name, String value);

    /**
     * Stores octets under a key, streaming. A key that is there already is left as it is. Throws
     * {@link Unavailable} if there is no room for it.
     */
    void keep(String key, Content payload);

    /** Drops every payload but these. */
    void keepOnly(Set<String> keys);

    /**
     * Ends a pass over {@code mailbox}, as the configuration names it.
     *
     * @param error the last thing that went wrong in it, if anything did
     */
    void passed(
        String mailbox, @Nullable Cursor cursor, Instant at, boolean good, @Nullable Problem error);

    /**
     * Drops expired marks, and takes settled entries from before {@code history} out of the
     * history, with their texts. {@link #known} still finds those that are {@link Entry#lasting} or
     * not yet eight days old. Cheap when there is nothing to do.
     */
    void prune(Instant history, Instant now);
  }
}
