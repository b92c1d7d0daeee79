package org.sievewatch.agent.filter.select;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;

/** What has arrived in a watched mailbox since the last pass. */
public final class NewMailSelector implements MessageSelector {
  /** So many UIDs above the cursor are fetched on spec, which saves most passes a round trip. */
  private static final int GUESS = 200;

  private static final Duration OLD = Duration.ofDays(7);

  private final Parts parts;
  private final ReconnectingSession link;
  private final PlanSink sink;
  private final String name;
  private @Nullable Cursor cursor;

  public NewMailSelector(Parts parts, ReconnectingSession link, PlanSink sink, String name) {
    this.parts = parts;
    this.link = link;
    this.sink = sink;
    this.name = name;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    FolderSession connection = link.connection();
    String folder = MailboxReader.folder(connection, name);
    Cursor stored = parts.journal().cursor(folder).orElse(null);
    long first = stored == null ? 1 : stored.lastUid() + 1;
    Pending<FolderState> opening = connection.reopen(folder);
    Pending<List<Long>> above =
        connection.session().search(first, MailSession.LAST, MailSession.Criteria.ALL);
    Pending<List<FetchedMessage>> guess =
        stored == null || link.recovering()
            ? null
            : connection
                .session()
                .fetch(
                    LongStream.range(first, Math.min(first + GUESS, 1L << 32)).boxed().toList(),
                    fields);
    FolderState state = opening.get();
    if (!state.reply().ok()) {
      throw MailboxReader.unopened(link, folder, state, stored != null);
    }
    MailboxReader mailbox = new MailboxReader(link, folder, state, fields);
    Cursor now;
    if (stored == null) {
      now = new StartingCursor(parts, mailbox).first(above.get());
    } else if (MessageLocator.renumbered(
        state, stored.epoch().uidValidity(), Math.max(stored.uidNext(), first))) {
      now = new StartingCursor(parts, mailbox).renumbered(stored, sink.reportBuilder());
      above = List::of;
      guess = null;
    } else {
      now = stored;
    }
    if (!now.equals(stored)) {
      sink.commit(now);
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
    mailbox.warnIfCut(uids.size(), parts.account(), sink.reportBuilder());
    List<FetchedMessage> guessed =
        guess == null || uids.isEmpty() || uids.size() > GUESS ? List.of() : guess.get();
    return new Start(
        mailbox,
        uids,
        guessed.stream().map(FetchedMessage::uid).toList().equals(uids) ? guessed : null);
  }

  @Override
  public Instant numberedSince() {
    return cursor().epoch().numberedSince();
  }

  @Override
  public Admission admit(FetchedMessage fetched, MessageHistory history) {
    if (history.busy()) {
      return Admission.SKIP;
    }
    if (history.seenElsewhere()) {
      return history.placedByUs(!parts.account().quirks().unreliableCopyUid())
          ? Admission.SKIP
          : new Admission.Leave("left alone: it has been filtered before, and was put here since");
    }
    Cursor.Epoch epoch = cursor().epoch();
    if (fetched.uid() < epoch.oldBelow()) {
      boolean skipped =
          epoch.backlog() == Cursor.Backlog.UNSEEN && Identity.has(fetched.flags(), "\\Seen");
      boolean again = epoch.backlog() == Cursor.Backlog.UNKNOWN || history.seenHere();
      return skipped ? Admission.SKIP : again ? Admission.AGAIN : Admission.OLD;
    }
    Instant received = fetched.received();
    if (received != null && received.isBefore(cursor().checked().minus(OLD))) {
      return new Admission.Leave("left alone: it is old mail that was put here");
    }
    return received != null && received.isBefore(parts.clock().instant().minus(OLD))
        ? Admission.OLD
        : Admission.NEW;
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return true;
  }

  @Override
  public Set<Long> toGiveUp(Set<Long> unread) {
    Instant limit = parts.clock().instant().minus(Executor.RETRY_PERIOD);
    return unread.stream()
        .filter(uid -> cursor().deferred().getOrDefault(uid, Instant.MAX).isBefore(limit))
        .collect(Collectors.toSet());
  }

  @Override
  public Cursor advance(List<Long> batch, Set<Long> unread) {
    Cursor last = cursor();
    Map<Long, Instant> deferred = new HashMap<>(last.deferred());
    if (!deferred.isEmpty()) {
      batch.stream().filter(uid -> !unread.contains(uid)).forEach(deferred::remove);
    }
    unread.forEach(uid -> deferred.putIfAbsent(uid, parts.clock().instant()));
    cursor =
        new Cursor(
            last.mailbox(),
            last.epoch(),
            Math.max(last.lastUid(), batch.get(batch.size() - 1)),
            last.uidNext(),
            last.checked(),
            Map.copyOf(deferred));
    return cursor;
  }

  /** The cursor after a pass that began at this time has read the mailbox to its end. */
  public Cursor finish(Instant began) {
    Cursor last = cursor();
    link.caughtUp(last.mailbox(), last.epoch().uidValidity(), last.lastUid());
    return new Cursor(
        last.mailbox(), last.epoch(), last.lastUid(), last.uidNext(), began, last.deferred());
  }

  private Cursor cursor() {
    return requireNonNull(cursor);
  }
}
