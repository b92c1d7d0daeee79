package org.sievewatch.agent.ports;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.FiledFolders;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.MailboxHealth;

/**
 * Reads one account's durable record. Safe for many threads. Any method may throw a {@link
 * Failure}.
 */
public interface JournalReader {
  /** Where the state is kept, without any secret. */
  String place();

  Optional<Cursor> cursor(String mailbox);

  /** The cursors whose name starts with this. */
  List<Cursor> cursors(String prefix);

  TimerReader timers();

  ListReader lists();

  /** Up to {@code limit} of these entries whose id is above {@code aboveId}, oldest first. */
  List<Entry> backlog(Backlog which, long aboveId, int limit);

  int count(Backlog which);

  /** Goes through these entries, oldest first, holding only a page of them at a time. */
  default void forEach(Backlog which, Consumer<Entry> action) {
    int size = 1000;
    for (long above = 0; ; ) {
      List<Entry> page = backlog(which, above, size);
      page.forEach(action);
      if (page.size() < size) {
        return;
      }
      above = page.get(size - 1).id();
    }
  }

  default List<Entry> all(Backlog which) {
    return backlog(which, 0, Integer.MAX_VALUE);
  }

  /**
   * For each identity that has any, the entries that have it or list it as an alias, oldest first.
   */
  Map<String, List<Entry>> known(Collection<String> identities);

  /** Whether any account of this state has planned to store mail in this {@link Incoming#login}. */
  boolean hasIncoming(String login);

  /**
   * For each {@linkplain Incoming#keys key} that has any, the steps by which any account of this
   * state has tried to store such a message in this login, oldest first. A plan is visible here as
   * soon as it is stored, so neither account needs the other's lock.
   */
  Map<String, List<Incoming>> incoming(String login, List<String> keys);

  /** Entries within the history, newest first. */
  List<Entry> find(HistoryQuery query);

  /** The different decisions in the history that have a {@code fileinto} with this very name. */
  List<FiledFolders> filedAs(String name);

  /** The newest run, other than an undo, with an entry that {@link Entry#changed}. */
  OptionalLong lastChangingRun();

  boolean marked(String key, Instant now);

  /** How many marks whose key starts with this are in force. */
  int countMarks(String prefix, Instant now);

  /**
   * How many of those were set within this period, given that each lasts as long. One that a clock
   * far ahead has set does not count, or it would use up a limit for weeks.
   */
  default int countMarks(String prefix, Instant now, Duration period) {
    return countMarks(prefix, now) - countMarks(prefix, now.plus(period.multipliedBy(2)));
  }

  /** The keys in force that start with this; for keys in ASCII. */
  Set<String> marks(String prefix, Instant now);

  /** A text that {@link Journal.Writer#setProperty} has stored. */
  Optional<String> property(String name);

  Content payload(String key);

  List<MailboxHealth> health();

  /** Whether any process has the watcher lock. Asking never keeps a watcher from taking it. */
  boolean watched();
}
