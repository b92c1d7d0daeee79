package org.sievewatch.agent.filter.lists;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.select.FolderArrivals;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Account;
import org.sievewatch.config.Steering;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the folders of lists: headers only, a page at a time, each page durable with its cursor.
 */
public final class ListFolderReader {
  private static final Logger LOG = LoggerFactory.getLogger(ListFolderReader.class);
  private static final int PAGE = 2000;
  private static final int LOGGED_EVERY = 10_000;
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final LearnedLists lists;
  private final ListRules rules;
  private final PlanSink sink;

  public ListFolderReader(
      AccountContext context, ReconnectingSession<?> imap, LearnedLists lists, PlanSink sink) {
    this.context = context;
    this.imap = imap;
    this.lists = lists;
    this.rules = new ListRules(context, imap, lists);
    this.sink = sink;
  }

  /**
   * Brings the lists up to date with a look at their folders. One that cannot be read is reported,
   * and mail that asks it waits.
   *
   * @param folders those that exist, the watched ones and INBOX last
   * @param states how each folder stood at the time {@code began}
   */
  public void catchUp(
      List<ListFolder> folders,
      Map<String, Target> states,
      Predicate<String> watched,
      Instant began) {
    Set<Steering.LearnedList> behind = new HashSet<>();
    Map<String, Cursor> cursors = lists.cursors();
    List<String> unchanged = new ArrayList<>();
    boolean complete = true;
    for (ListFolder folder : folders) {
      Cursor cursor = cursors.get(folder.cursorName());
      Steering.LearnedList list = folder.list();
      boolean senders = list != null && list.learns() == Steering.Learns.SENDERS;
      boolean first = cursor == null || FolderArrivals.inFirstReading(cursor);
      boolean read;
      if (watched.test(folder.name()) && !first) {
        continue;
      } else if (senders && first && !complete) {
        // It would take the senders that belong to a list which is read before it.
        read = false;
      } else {
        Target state = states.getOrDefault(folder.name(), Target.unknown(folder.name()));
        if (cursor != null && !FolderArrivals.differs(cursor, state)) {
          if (list == null || senders) {
            unchanged.add(folder.cursorName());
          }
          continue;
        }
        read = tryToRead(folder, cursor, state, watched.test(folder.name()), began);
      }
      complete &= read || !senders || !first;
      if (list != null && !read) {
        behind.add(list);
      }
    }
    looked(unchanged, began);
    lists.behind(behind);
  }

  /** Learns from the drags that a watched folder's own pass has not seen yet. No cursor moves. */
  public void readAhead(String folder) {
    Cursor cursor = context.journal().cursor(folder).orElse(null);
    if (cursor == null) {
      return;
    }
    Cursor own =
        new Cursor(
            FolderArrivals.name("", folder),
            cursor.epoch(),
            cursor.lastUid(),
            cursor.uidNext(),
            cursor.checked(),
            Map.of());
    FolderArrivals arrivals = new FolderArrivals(context, imap, own);
    MessageSelector.Start start = arrivals.open(fields(), MailReader.LAST, renumbered -> {});
    if (arrivals.cursor().epoch().equals(cursor.epoch())) {
      pages(
          start,
          arrivals,
          (batch, after, turn) -> rules.fromWatched(batch, message -> false, turn));
    }
  }

  private boolean tryToRead(
      ListFolder folder, @Nullable Cursor stored, Target state, boolean watched, Instant began) {
    try {
      if (stored == null && state.uidValidity() == 0) {
        throw new FolderArrivals.Unopened(folder.name(), "");
      }
      if (watched) {
        return readWatched(folder, stored, state, began);
      }
      Cursor.OldMail old = folder.remembers() ? Cursor.OldMail.ALL : Cursor.OldMail.NONE;
      Cursor cursor =
          stored != null ? stored : FolderArrivals.first(folder.cursorName(), state, old, began);
      return read(folder, cursor, MailReader.LAST, Set.of(), began);
    } catch (FolderArrivals.Unopened failure) {
      waits(folder, failure.problem().cause(), failure.problem().text());
      return false;
    }
  }

  private void waits(ListFolder folder, String cause, String text) {
    Steering.LearnedList list = folder.list();
    String result =
        list == null
            ? ""
            : ". Mail that asks the list " + list.name() + " waits until it can be read";
    sink.reportBuilder()
        .add(
            new Problem(
                Problem.Severity.DEFERRED, cause, text + result + ". The next pass tries again."));
  }

  /**
   * In a watched folder, the mail that its pass is yet to filter is not part of the first reading.
   * It would approve its own sender, and be taken for filtered.
   */
  private boolean readWatched(
      ListFolder folder, @Nullable Cursor stored, Target state, Instant began) {
    if (state.uidValidity() == 0) {
      throw new FolderArrivals.Unopened(folder.name(), "");
    }
    Optional<Cursor> filtered = context.journal().cursor(folder.name());
    if (filtered.filter(pass -> pass.epoch().uidValidity() != state.uidValidity()).isPresent()) {
      // Only the folder's own pass can tell which of its mail is new.
      waits(folder, "renumbered " + folder.name(), "the server has renumbered " + folder.name());
      return false;
    }
    Cursor cursor =
        stored != null && stored.epoch().uidValidity() == state.uidValidity()
            ? stored
            : firstCursor(folder, state, filtered, began);
    Set<Long> unfiltered = filtered.map(pass -> pass.deferred().keySet()).orElse(Set.of());
    return read(folder, cursor, cursor.epoch().oldBelow() - 1, unfiltered, began);
  }

  private Cursor firstCursor(
      ListFolder folder, Target state, Optional<Cursor> filtered, Instant now) {
    Target upTo =
        filtered
            .map(cursor -> new Target(folder.name(), state.uidValidity(), cursor.lastUid() + 1))
            .orElse(state);
    Account.FirstRun firstRun =
        filtered.isPresent() ? Account.FirstRun.SKIP : context.account().firstRun();
    Cursor.OldMail old =
        switch (firstRun) {
          case SKIP -> Cursor.OldMail.ALL;
          case UNSEEN -> Cursor.OldMail.UNSEEN;
          case ALL -> Cursor.OldMail.NONE;
        };
    return FolderArrivals.first(folder.cursorName(), upTo, old, now);
  }

  private boolean read(
      ListFolder folder, Cursor cursor, long last, Set<Long> leftOut, Instant began) {
    FolderArrivals arrivals = new FolderArrivals(context, imap, cursor);
    if (!FolderArrivals.inFirstReading(cursor) && lists.cursor(cursor.mailbox()).isEmpty()) {
      store(cursor);
      return true;
    }
    MessageSelector.Start start = arrivals.open(fields(), last, this::store).without(leftOut);
    Steering.LearnedList list = folder.list();
    if (list != null
        && FolderArrivals.inFirstReading(arrivals.cursor())
        && !start.uids().isEmpty()) {
      LOG.info(
          "{}: the list {} learns from {} in {}",
          context.account().name(),
          list.name(),
          Wording.messages(start.uids().size()),
          folder.name());
    }
    boolean whole =
        pages(
            start,
            arrivals,
            (batch, after, turn) -> {
              // Another connection of this account may have read on meanwhile.
              Cursor now =
                  lists
                      .cursor(after.mailbox())
                      .filter(other -> other.epoch().uidValidity() == after.epoch().uidValidity())
                      .orElse(null);
              if (now == null) {
                rules.fromReading(folder, batch, after, turn);
              } else if (now.lastUid() <= after.lastUid()) {
                List<Candidate> unread =
                    batch.stream()
                        .filter(
                            message ->
                                message.fetched().uid() > now.lastUid()
                                    || now.deferred().containsKey(message.fetched().uid()))
                        .toList();
                rules.fromReading(folder, unread, after, turn);
              }
            });
    if (whole) {
      store(arrivals.finish(began));
    }
    return whole && !lacksArrival(folder, arrivals.cursor());
  }

  /**
   * A drag that could not be read holds its list back, but a damaged message must not do so for
   * days.
   */
  private boolean lacksArrival(ListFolder folder, Cursor cursor) {
    Steering.LearnedList list = folder.list();
    if (list == null || cursor.deferred().isEmpty()) {
      return false;
    }
    Instant limit = context.clock().instant().minus(LONGEST_WAIT);
    boolean waits =
        cursor.deferred().entrySet().stream()
            .anyMatch(
                aside ->
                    aside.getKey() >= cursor.epoch().oldBelow() && aside.getValue().isAfter(limit));
    sink.reportBuilder()
        .add(
            new Problem(
                waits ? Problem.Severity.DEFERRED : Problem.Severity.NOTICE,
                "unreadable " + folder.name(),
                "the server does not send "
                    + Wording.messages(cursor.deferred().size())
                    + " in "
                    + folder.name()
                    + (waits
                        ? ". Mail that asks the list "
                            + list.name()
                            + " waits, for ten minutes at most."
                        : ", so the list " + list.name() + " has not learned from that.")
                    + " Every pass tries again, for three days."));
    return waits;
  }

  private interface PageHandler {
    void take(List<Candidate> batch, Cursor after, PlanSink.Turn turn);
  }

  /** Returns false if it was stopped. */
  private boolean pages(MessageSelector.Start start, FolderArrivals arrivals, PageHandler handler) {
    MailboxReader mailbox = start.mailbox();
    List<Long> uids = start.uids();
    long uidNext = Math.max(mailbox.state().uidNext(), FolderState.uidAbove(uids));
    int most = Math.min(PAGE, mailbox.batchSize());
    for (int from = 0, size = most; from < uids.size(); ) {
      if (imap.stopped()) {
        return false;
      }
      List<Long> asked = uids.subList(from, Math.min(uids.size(), from + size));
      List<FetchedMessage> fetched = mailbox.readAhead(asked).get();
      List<Long> covered = FetchedMessage.covered(asked, fetched);
      Set<Long> missing = new TreeSet<>(covered);
      List<Candidate> batch = new ArrayList<>(fetched.size());
      for (FetchedMessage message : fetched) {
        missing.remove(message.uid());
        if (!Identity.deleted(message.flags())) {
          batch.add(Candidate.of(mailbox, message, Identity.header(message), uidNext));
        }
      }
      Set<Long> unreadable = new HashSet<>(mailbox.open().existing(List.copyOf(missing)));
      unreadable.removeAll(arrivals.toGiveUp(unreadable));
      try (PlanSink.Turn turn = sink.turn()) {
        Instant numberedSince = arrivals.cursor().epoch().numberedSince();
        handler.take(
            Candidate.withHistory(context, batch, numberedSince),
            arrivals.advance(covered, unreadable),
            turn);
      }
      sink.reportBuilder().batch(0);
      progress(mailbox.folder(), from, from + covered.size(), uids.size());
      from += covered.size();
      size = FetchedMessage.fitting(fetched, most);
    }
    return true;
  }

  private void progress(String folder, int before, int done, int total) {
    if (total > PAGE) {
      sink.listener().progress(done, total);
    }
    if (before / LOGGED_EVERY < done / LOGGED_EVERY) {
      LOG.info(
          "{}: {}% of {} has been read", context.account().name(), 100L * done / total, folder);
    }
  }

  /** Stores a cursor, unless another connection has come further. */
  private void store(Cursor cursor) {
    try (PlanSink.Turn turn = sink.turn()) {
      if (lists
          .cursor(cursor.mailbox())
          .filter(now -> now.epoch().equals(cursor.epoch()) && now.lastUid() > cursor.lastUid())
          .isEmpty()) {
        lists.apply(ListChanges.of(List.of(cursor)), turn);
      }
    }
  }

  /**
   * The time of the last look tells a delivery from a drag, so it is stored even if nothing came.
   */
  private void looked(List<String> names, Instant began) {
    if (!names.isEmpty()) {
      try (PlanSink.Turn turn = sink.turn()) {
        List<Cursor> cursors =
            lists.cursors().values().stream()
                .filter(cursor -> names.contains(cursor.mailbox()))
                .map(cursor -> cursor.looked(0, began))
                .toList();
        lists.apply(ListChanges.of(cursors), turn);
      }
    }
  }

  private @Nullable Set<String> fields() {
    if (context.account().quirks().wholeHeader()) {
      return null;
    }
    Set<String> fields = new TreeSet<>(Identity.FIELDS);
    fields.addAll(TaughtAddresses.fields(context.account().steering()));
    return fields;
  }
}
