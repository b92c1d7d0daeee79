package org.sievewatch.agent.ports;

import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.engine.message.MappedPart;

/**
 * The commands of a logged-in IMAP connection that change nothing. For one thread at a time.
 *
 * <p>A method that returns {@link Pending} only queues its command, so whatever is asked before the
 * next {@code get} travels in one round trip. The server carries the commands out in order. A list
 * of UIDs that is too long for one command becomes several, and their answers are merged: a refusal
 * wins. Any method may throw {@link ServerFailure}, after which the session is dead.
 */
public interface MailReader extends AutoCloseable {
  /** What the server offers after login. */
  enum Ability {
    IDLE,
    MOVE,
    UIDPLUS,
    /** Folders are labels on one message (Gmail). */
    LABELS,
    OBJECTID,
    METADATA
  }

  /**
   * What a SEARCH may ask beyond a range of UIDs. Servers compare whole days, so dates only narrow
   * it roughly.
   */
  record Criteria(@Nullable Instant since, @Nullable Instant before, boolean unseen) {
    public static final Criteria ALL = new Criteria(null, null, false);
  }

  /** So many octets of a message from this offset on, or as many as there are. */
  record Slice(long uid, long from, int length) {}

  /** Stands for {@code *} as a range's end. */
  long LAST = Long.MAX_VALUE;

  boolean can(Ability ability);

  Pending<FolderTree> list();

  /** Opens a folder only to read it, and leaves the one before without expunging. */
  Pending<FolderState> examine(String folder);

  /**
   * Opens a folder for all that this connection can do, so that a pass need not open it a second
   * time to move mail. Wait for the answer before changing anything.
   */
  Pending<FolderState> open(String folder);

  Pending<FolderState> status(String folder);

  /** The annotation of a folder, or with "" of the server. */
  Pending<Optional<String>> metadata(String folder, String entry);

  /**
   * The UIDs from {@code first} to {@code last}, ascending: all of them whatever the server's
   * limits, never one outside the range, and at least those that meet the criteria. A refusal is a
   * {@link ServerFailure}.
   */
  Pending<List<Long>> search(long first, long last, Criteria criteria);

  /**
   * The messages among {@code uids} (ascending) that could be read, ascending. One that has
   * vanished, or that the server refuses or leaves without data, is missing, and costs the others
   * nothing. So are those that come after it is {@link FetchedMessage#full}.
   *
   * @param fields the header fields wanted; null for the whole header
   */
  Pending<List<FetchedMessage>> fetch(List<Long> uids, @Nullable Set<String> fields);

  /**
   * Streams whole messages, without marking them seen and without holding a large one in memory.
   *
   * @param sizes each UID's size as the server gave it, which may be an estimate
   * @param sink opens the stream for a UID, at most once; the session closes it
   * @return the UIDs that were read to their end
   */
  Set<Long> download(Map<Long, Long> sizes, java.util.function.LongFunction<OutputStream> sink);

  /**
   * Where the server sees the parts of these messages. A map that it does not give is missing, and
   * one that does not parse is empty.
   */
  Map<Long, List<MappedPart>> partMaps(List<Long> uids);

  /** Those of the slices that the server gives, all in one round trip. It marks nothing seen. */
  Map<Slice, byte[]> slices(Collection<Slice> wanted);

  /** Sends what is queued without waiting, so that the server works while the caller does. */
  void flush();

  /**
   * Waits in IDLE until the selected folder has new mail, {@link #wake} is called, or the time is
   * up. Returns at once if the server has announced mail since the last search was sent. Needs
   * {@link Ability#IDLE}.
   *
   * @return whether new mail was announced
   */
  boolean idle(Duration atMost);

  /** The same, but with {@code untilLoss} it also ends once {@link #lostMail} holds. */
  default boolean idle(Duration atMost, boolean untilLoss) {
    return idle(atMost);
  }

  /** Whether a message has left the selected folder since the last search was sent. */
  default boolean lostMail() {
    return false;
  }

  /** Ends the current or the next {@link #idle}. For any thread. */
  void wake();

  /** Closes the socket, which frees a blocked reader. For any thread. */
  void abort();

  /** Logs out without waiting and without expunging. Never throws. */
  @Override
  void close();
}
