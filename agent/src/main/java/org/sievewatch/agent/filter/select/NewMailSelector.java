package org.sievewatch.agent.filter.select;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.Pending;

/** What has arrived in a watched mailbox since the last pass. */
public final class NewMailSelector implements MessageSelector {
  /**
   * So many UIDs above the cursor are fetched before the search has answered, which saves most
   * passes a round trip.
   */
  private static final int MOST_GUESSED = 200;

  private static final Duration OLD = Duration.ofDays(7);

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final ReportBuilder reportBuilder;
  private final Consumer<Cursor> store;
  private final String name;
  private final boolean cameLater;
  private @Nullable Cursor cursor;

  /** {@code store} makes a first cursor, or one for a new numbering, durable at once. */
  public NewMailSelector(
      AccountContext context,
      ReconnectingSession<?> imap,
      ReportBuilder reportBuilder,
      Consumer<Cursor> store,
      String name,
      boolean cameLater) {
    this.cameLater = cameLater;
    this.context = context;
    this.imap = imap;
    this.reportBuilder = reportBuilder;
    this.store = store;
    this.name = name;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    FolderSession<?> connection = imap.connection();
    String folder = MailboxReader.folder(connection, name);
    Cursor stored =
        context
            .journal()
            .cursor(folder)
            .map(found -> found.notAfter(context.clock().instant()))
            .orElse(null);
    long first = stored == null ? 1 : stored.lastUid() + 1;
    int guessed = Math.min(MOST_GUESSED, context.batchSizes().wholeHeaders());
    Pending<FolderState> opening = connection.reopen(folder);
    Pending<List<Long>> above =
        connection.session().search(first, MailReader.LAST, MailReader.Criteria.ALL);
    Pending<List<FetchedMessage>> guess =
        stored == null || imap.recovering()
            ? null
            : connection
                .session()
                .fetch(
                    LongStream.range(first, Math.min(first + guessed, 1L << 32)).boxed().toList(),
                    fields);
    FolderState state = opening.get();
    if (!state.reply().ok()) {
      throw MailboxReader.unopened(imap, folder, state, stored != null);
    }
    MailboxReader mailbox = new MailboxReader(imap, context.batchSizes(), folder, state, fields);
    Cursor now;
    if (stored == null) {
      now = new StartingCursor(context, mailbox).first(above.get(), cameLater);
    } else if (MessageLocator.renumbered(
        state, stored.epoch().uidValidity(), Math.max(stored.uidNext(), first))) {
      now = new StartingCursor(context, mailbox).renumbered(stored, reportBuilder);
      above = List::of;
      guess = null;
    } else {
      now = stored;
    }
    if (!now.equals(stored)) {
      store.accept(now);
    }
    cursor =
        new Cursor(
            folder,
            now.epoch(),
            now.lastUid(),
            Math.max(now.uidNext(), state.uidNext()),
            now.checked(),
            now.deferred());
    List<Long> uids = new ArrayList<>(new TreeSet<>(now.deferred().keySet()));
    for (long uid : above.get()) {
      if (uid > now.lastUid()) {
        uids.add(uid);
      }
    }
    VisibleWindow.warnIfFull(folder, uids.size(), context.account(), reportBuilder);
    List<FetchedMessage> early =
        guess == null || uids.isEmpty() || uids.size() > guessed ? List.of() : guess.get();
    return new Start(
        mailbox,
        uids,
        early.stream().map(FetchedMessage::uid).toList().equals(uids) ? early : null);
  }

  @Override
  public Instant numberedSince() {
    return cursor().epoch().numberedSince();
  }

  @Override
  public Treatment treatment(FetchedMessage fetched, MessageHistory history) {
    if (history.busy()) {
      return Treatment.SKIP;
    }
    Cursor.Epoch epoch = cursor().epoch();
    // Whatever the cursor says, new mail that has an entry under its UID has been filtered.
    if (history.seenHere() && (fetched.uid() >= epoch.oldBelow() || history.seenElsewhere())) {
      return Treatment.SKIP;
    }
    if (history.placedByAnotherAccount() && !history.seenHere()) {
      // It keeps its date, and may have been here before an undo; it is new here all the same.
      return history.arrivedOld() || tooOldToSendFor(fetched, context.clock().instant())
          ? Treatment.OLD
          : Treatment.NEW;
    }
    if (history.seenElsewhere()) {
      return history.placedByUs(!context.account().quirks().unreliableCopyUid())
          ? Treatment.SKIP
          : new Treatment.Leave(Note.Kind.FILTERED_BEFORE.of());
    }

    boolean wasThere = fetched.uid() < epoch.oldBelow();
    if (wasThere && (epoch.oldMail() != Cursor.OldMail.NEW || history.seenHere())) {
      boolean skipped =
          epoch.oldMail() == Cursor.OldMail.UNSEEN && Identity.has(fetched.flags(), "\\Seen");
      boolean again = epoch.oldMail() == Cursor.OldMail.UNKNOWN || history.seenHere();
      return skipped ? Treatment.SKIP : again ? Treatment.AGAIN : Treatment.OLD;
    }
    Instant received = fetched.received();
    if (received != null && received.isBefore(cursor().checked().minus(OLD))) {
      return new Treatment.Leave(Note.Kind.OLD_MAIL_PUT_HERE.of());
    }
    return wasThere || history.arrivedOld() || tooOldToSendFor(fetched, context.clock().instant())
        ? Treatment.OLD
        : Treatment.NEW;
  }

  static boolean tooOldToSendFor(FetchedMessage fetched, Instant now) {
    Instant received = fetched.received();
    return received != null && received.isBefore(now.minus(OLD));
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return true;
  }

  @Override
  public Set<Long> toGiveUp(Set<Long> unread) {
    return cursor().asideSince(context.clock().instant().minus(Executor.RETRY_PERIOD), unread);
  }

  @Override
  public Cursor advance(List<Long> batch, Set<Long> unread) {
    cursor = cursor().after(batch, unread, context.clock().instant());
    return cursor;
  }

  /** The cursor after a pass that began at this time has read the mailbox to its end. */
  public Cursor finish(Instant began) {
    Cursor last = cursor();
    imap.caughtUp(last.mailbox(), last.epoch().uidValidity(), last.lastUid());
    return last.looked(last.lastUid(), began);
  }

  private Cursor cursor() {
    return requireNonNull(cursor);
  }
}
