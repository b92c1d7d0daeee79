package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;

/**
 * Goes through the new UIDs of a folder that steers. Each list and each trigger folder has a cursor
 * of its own, under a name that no folder can have.
 */
public final class FolderArrivals {
  /** What the names of these cursors start with. A folder's name has no control character. */
  public static final String PREFIX = "\1";

  /** The server refuses to show a folder. */
  public static final class Unopened extends Failure {
    public Unopened(String folder, String said) {
      super(
          Problem.Severity.DEFERRED,
          "open " + folder,
          folder + " cannot be opened" + (said.isEmpty() ? "" : "; the server said: " + said),
          null);
    }
  }

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private Cursor cursor;
  private long end;
  private List<Long> found = List.of();

  public FolderArrivals(AccountContext context, ReconnectingSession<?> imap, Cursor cursor) {
    this.context = context;
    this.imap = imap;
    this.cursor = cursor;
  }

  /** The name of the cursor with which this reader reads this folder. */
  public static String name(String reader, String folder) {
    return PREFIX + reader + PREFIX + folder;
  }

  public static String folderOf(Cursor cursor) {
    return cursor.mailbox().substring(cursor.mailbox().lastIndexOf(PREFIX) + 1);
  }

  /**
   * The cursor for a folder that is seen for the first time. {@code old} says what of it is read.
   */
  public static Cursor first(String name, Target folder, Cursor.OldMail old, Instant now) {
    boolean skips = old == Cursor.OldMail.NONE || old == Cursor.OldMail.UNKNOWN;
    Cursor.Epoch epoch =
        new Cursor.Epoch(folder.uidValidity(), now, folder.uidNext(), old, Instant.EPOCH);
    return new Cursor(
        name, epoch, skips ? folder.uidNext() - 1 : 0, folder.uidNext(), now, Map.of());
  }

  /** Whether the mail that was there at first sight has not all been read. */
  public static boolean inFirstReading(Cursor cursor) {
    return cursor.lastUid() < cursor.epoch().oldBelow() - 1;
  }

  /** Whether the folder, as it stands, must be opened. */
  public static boolean differs(Cursor cursor, Target folder) {
    return folder.uidValidity() != cursor.epoch().uidValidity()
        || folder.uidNext() - 1 != cursor.lastUid()
        || !cursor.deferred().isEmpty();
  }

  /**
   * Opens the folder, and finds what is to be read up to {@code last}. Under a new numbering
   * nothing counts as an arrival, and only a first reading that was cut short starts again.
   *
   * @param store makes the cursor for a new numbering durable
   * @throws Unopened if the server refuses
   */
  public MessageSelector.Start open(
      @Nullable Set<String> fields, long last, Consumer<Cursor> store) {
    String folder = folderOf(cursor);
    FolderSession<?> connection = imap.connection();
    FolderState state = connection.reopen(folder).get();
    if (!state.reply().ok()) {
      throw new Unopened(folder, state.reply().text());
    }
    if (MessageLocator.renumbered(state, cursor.epoch().uidValidity(), cursor.lastUid() + 1)) {
      Cursor.OldMail old =
          inFirstReading(cursor) ? cursor.epoch().oldMail() : Cursor.OldMail.UNKNOWN;
      long uidNext =
          state.uidNext() > 0
              ? state.uidNext()
              : FolderState.uidAbove(search(connection, 1, MailReader.LAST));
      cursor =
          first(
              cursor.mailbox(),
              new Target(folder, state.uidValidity(), uidNext),
              old,
              context.clock().instant());
      store.accept(cursor);
    }
    List<Long> uids = new ArrayList<>(new TreeSet<>(cursor.deferred().keySet()));
    uids.addAll(search(connection, cursor.lastUid() + 1, last));
    found = uids;
    // A message that has come and gone again leaves a gap, which need not be searched twice.
    end = Math.min(last, state.uidNext() > 0 ? state.uidNext() - 1 : cursor.epoch().oldBelow() - 1);
    return new MessageSelector.Start(
        new MailboxReader(imap, context.batchSizes(), folder, state, fields), uids, null);
  }

  /** Whether {@link #open} has found this UID. */
  public boolean found(long uid) {
    return Collections.binarySearch(found, uid) >= 0;
  }

  public Cursor cursor() {
    return cursor;
  }

  /** Hears that a batch has been read but for {@code unread}, which are tried again. */
  public Cursor advance(List<Long> batch, Set<Long> unread) {
    cursor = cursor.after(batch, unread, context.clock().instant());
    return cursor;
  }

  /** Those of {@code unread} that are not to be tried any longer. */
  public Set<Long> toGiveUp(Set<Long> unread) {
    return cursor.asideSince(context.clock().instant().minus(Executor.RETRY_PERIOD), unread);
  }

  /** The cursor once all that {@link #open} found has been read. */
  public Cursor finish(Instant began) {
    return cursor.looked(end, began);
  }

  private static List<Long> search(FolderSession<?> connection, long first, long last) {
    return first > last
        ? List.of()
        : connection.session().search(first, last, MailReader.Criteria.ALL).get();
  }
}
