package org.sievewatch.agent.filter.select;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.engine.action.Outcome;

/** Picks a {@link MailRange} from the mail that is already there. */
public final class OldMailSelector implements MessageSelector {
  /** Who asks. */
  public enum Purpose {
    APPLY,
    /** Like {@link #APPLY}, and {@code pipe} runs. */
    APPLY_AND_PIPE,
    /** Leaves alone what has been put back. */
    SWEEP,
    /** Takes every message as if it had just arrived. */
    PREVIEW
  }

  private final Purpose purpose;
  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final ReportBuilder reportBuilder;
  private final MailRange range;
  private final boolean pipes;

  /** Null for a preview, and where no daily limit can stop the pass. */
  private final @Nullable ResumePoint resume;

  /** For {@link #resume}: the UIDs of this batch that the script is to run on. */
  private final Set<Long> taken = new HashSet<>();

  private String opened = "";
  private boolean atLimit;
  private @Nullable List<Long> remaining;
  private long uidValidity;
  private Instant numberedSince = Instant.EPOCH;

  public OldMailSelector(
      AccountContext context,
      ReconnectingSession<?> imap,
      ReportBuilder reportBuilder,
      Purpose purpose,
      MailRange range,
      @Nullable ResumePoint resume) {
    this.resume = resume;
    this.pipes = purpose == Purpose.APPLY_AND_PIPE;
    this.purpose = pipes ? Purpose.APPLY : purpose;
    this.context = context;
    this.imap = imap;
    this.reportBuilder = reportBuilder;
    this.range = range;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    FolderSession<?> connection = imap.connection();
    String folder = MailboxReader.folder(connection, range.mailbox());
    FolderState state = connection.reopen(folder).get();
    if (!state.reply().ok()) {
      throw MailboxReader.unopened(imap, folder, state, false);
    }
    MailboxReader mailbox = new MailboxReader(imap, context.batchSizes(), folder, state, fields);
    if (purpose == Purpose.PREVIEW && range.asIfIn() != null) {
      mailbox.showAs(MailboxReader.folder(connection, range.asIfIn()));
    }
    if (remaining == null || uidValidity != state.uidValidity()) {
      List<Long> picked = pick(mailbox);
      opened = folder;
      uidValidity = state.uidValidity();
      remaining = notDoneYet(picked);
    }
    return new Start(mailbox, remaining, null);
  }

  private List<Long> notDoneYet(List<Long> uids) {
    List<Long> left = resume == null ? uids : resume.left(opened, uidValidity, uids);
    if (left.size() < uids.size()) {
      reportBuilder.add(
          new Problem(
              Problem.Severity.NOTICE,
              "resumed " + opened,
              "went on where a daily limit had stopped the last run, and passed over "
                  + Wording.messages(uids.size() - left.size())
                  + " in "
                  + opened
                  + " which that run had filtered."));
    }
    return left;
  }

  private List<Long> pick(MailboxReader mailbox) {
    if (range.uid() > 0) {
      return List.of(range.uid());
    }
    FolderSession<?> connection = mailbox.open();
    List<Long> uids =
        withoutNewMail(
            mailbox,
            connection
                .session()
                .search(
                    1,
                    MailReader.LAST,
                    new MailReader.Criteria(range.since(), range.before(), range.unseen()))
                .get());
    if (context.account().quirks().visibleMessages() > 0 && range.limit() == 0) {
      VisibleWindow.warnIfFull(
          mailbox.folder(),
          connection.session().search(1, MailReader.LAST, MailReader.Criteria.ALL).get().size(),
          context.account(),
          reportBuilder);
    }
    if (range.limit() == 0 || uids.size() <= range.limit()) {
      return uids;
    }
    if (range.since() == null && range.before() == null) {
      return uids.subList(uids.size() - range.limit(), uids.size());
    }
    // A search compares whole days, so count the limit on exact times.
    List<Long> picked = new ArrayList<>();
    for (int end = uids.size();
        end > 0 && picked.size() < range.limit();
        end -= mailbox.batchSize()) {
      connection.fetchIdentities(
          uids.subList(Math.max(0, end - mailbox.batchSize()), end),
          page -> page.stream().filter(this::picks).forEach(each -> picked.add(each.uid())));
    }
    return picked.stream().sorted().skip(Math.max(0, picked.size() - range.limit())).toList();
  }

  /**
   * In a watched mailbox, unknown mail that {@code run} has not come to is left for it, since it
   * may send.
   */
  private List<Long> withoutNewMail(MailboxReader mailbox, List<Long> uids) {
    Cursor cursor = remembers() ? context.journal().cursor(mailbox.folder()).orElse(null) : null;
    if (cursor == null
        || MessageLocator.renumbered(
            mailbox.state(), cursor.epoch().uidValidity(), cursor.uidNext())) {
      return uids;
    }
    numberedSince = cursor.epoch().numberedSince();
    FolderSession<?> connection = mailbox.open();
    if (!new WatchedFolders(context.account(), connection.names()).contains(mailbox.folder())) {
      return uids;
    }
    List<Long> ahead =
        uids.stream()
            .filter(uid -> uid > cursor.lastUid() || cursor.deferred().containsKey(uid))
            .toList();
    Set<Long> left = new HashSet<>(ahead);
    connection.fetchIdentities(
        ahead,
        page ->
            Candidate.withHistory(
                    context,
                    page.stream()
                        .map(message -> Candidate.of(mailbox, message, Identity.header(message), 0))
                        .toList(),
                    numberedSince)
                .stream()
                .filter(
                    candidate ->
                        !candidate.history().unknown()
                            || Identity.deleted(candidate.fetched().flags()))
                .forEach(candidate -> left.remove(candidate.fetched().uid())));
    if (!left.isEmpty() && purpose == Purpose.APPLY) {
      reportBuilder.add(
          new Problem(
              Problem.Severity.NOTICE,
              "newer " + mailbox.folder(),
              "left for `sievewatch run`: "
                  + Wording.messages(left.size())
                  + " that came into "
                  + mailbox.folder()
                  + " since its last pass."));
    }
    return uids.stream().filter(uid -> !left.contains(uid)).toList();
  }

  private boolean picks(FetchedMessage fetched) {
    Instant received = fetched.received();
    return (range.since() == null || (received != null && !received.isBefore(range.since())))
        && (range.before() == null || (received != null && received.isBefore(range.before())))
        && !(range.unseen() && Identity.has(fetched.flags(), "\\Seen"));
  }

  @Override
  public boolean pipesOldMail() {
    return pipes;
  }

  /** One message, as for {@code why}, is always read. */
  @Override
  public boolean keepsToDailyLimits() {
    return range.uid() == 0;
  }

  @Override
  public Failure stoppedByLimit(String why) {
    atLimit = true;
    String advice =
        switch (purpose) {
          case APPLY, APPLY_AND_PIPE ->
              resume != null && resume.isKept()
                  ? "Give the same command again in 24 hours, and it goes on from here."
                  : "Try again in 24 hours, on fewer messages (`apply --dry-run --limit N`).";
          case SWEEP -> "A later sweep goes on from here.";
          case PREVIEW -> "Try again in 24 hours, on fewer messages (`preview --last N`).";
        };
    return new Failure(
        Problem.Severity.DEFERRED,
        "daily limit",
        "stopped before the end: " + why + ". New mail is still filed. " + advice,
        null);
  }

  /** Whether a daily limit has ended its pass. */
  public boolean atLimit() {
    return atLimit;
  }

  @Override
  public boolean remembers() {
    return purpose != Purpose.PREVIEW;
  }

  @Override
  public boolean takesKnownMail() {
    return remembers();
  }

  @Override
  public boolean endsRetry(Candidate candidate) {
    return purpose == Purpose.APPLY && picks(candidate.fetched()) && !candidate.history().busy();
  }

  @Override
  public Instant numberedSince() {
    return numberedSince;
  }

  @Override
  public Treatment treatment(FetchedMessage fetched, MessageHistory history) {
    if (!picks(fetched) || history.busy()) {
      return Treatment.SKIP;
    }
    if (purpose == Purpose.SWEEP && history.putBack()) {
      return history.seenHere() ? Treatment.SKIP : new Treatment.Leave(Note.Kind.PUT_BACK.of());
    }
    if (resume != null) {
      taken.add(fetched.uid());
    }
    return purpose == Purpose.PREVIEW ? new Treatment.Run(true, true) : Treatment.AGAIN;
  }

  @Override
  public boolean accepts(Outcome outcome) {
    return range.takenBy() == null || outcome.fired().contains(range.takenBy());
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return purpose != Purpose.SWEEP && (!history.seenHere() || !history.toRetry().isEmpty());
  }

  @Override
  public @Nullable Cursor advance(List<Long> batch, Set<Long> unread) {
    if (resume != null) {
      for (long uid : batch) {
        if (taken.remove(uid) && !unread.contains(uid)) {
          resume.done(opened, uid);
        }
      }
    }
    List<Long> before = requireNonNull(remaining);
    remaining = before.subList(batch.size(), before.size());
    return null;
  }
}
