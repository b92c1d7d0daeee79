package org.sievewatch.agent.filter.select;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailSession;

/** The mail that a {@link ApplyJob} picks from what is already there. */
public final class OldMailSelector implements MessageSelector {
  private final Parts parts;
  private final ReconnectingSession link;
  private final ReportBuilder reportBuilder;
  private final ApplyJob job;
  private @Nullable List<Long> remaining;
  private long uidValidity;
  private Instant numberedSince = Instant.EPOCH;

  public OldMailSelector(
      Parts parts, ReconnectingSession link, ReportBuilder reportBuilder, ApplyJob job) {
    this.parts = parts;
    this.link = link;
    this.reportBuilder = reportBuilder;
    this.job = job;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    FolderSession connection = link.connection();
    String folder = MailboxReader.folder(connection, job.mailbox());
    FolderState state = connection.reopen(folder).get();
    if (!state.reply().ok()) {
      throw MailboxReader.unopened(link, folder, state, false);
    }
    MailboxReader mailbox = new MailboxReader(link, folder, state, fields);
    if (remaining == null || uidValidity != state.uidValidity()) {
      remaining = pick(mailbox);
      uidValidity = state.uidValidity();
    }
    return new Start(mailbox, remaining, null);
  }

  private List<Long> pick(MailboxReader mailbox) {
    FolderSession connection = mailbox.open();
    long last = lastUid(mailbox);
    List<Long> uids =
        last == 0
            ? List.of()
            : connection
                .session()
                .search(1, last, new MailSession.Criteria(job.since(), job.before(), job.unseen()))
                .get();
    if (parts.account().quirks().visibleMessages() > 0 && job.limit() == 0) {
      mailbox.warnIfCut(
          connection.session().search(1, MailSession.LAST, MailSession.Criteria.ALL).get().size(),
          parts.account(),
          reportBuilder);
    }
    if (job.limit() == 0 || uids.size() <= job.limit()) {
      return uids;
    }
    if (job.since() == null && job.before() == null) {
      return uids.subList(uids.size() - job.limit(), uids.size());
    }
    // A search compares whole days, so count the limit on exact times.
    List<Long> picked = new ArrayList<>();
    for (int end = uids.size();
        end > 0 && picked.size() < job.limit();
        end -= mailbox.batchSize()) {
      connection.fetchIdentities(
          uids.subList(Math.max(0, end - mailbox.batchSize()), end),
          page -> page.stream().filter(this::picks).forEach(each -> picked.add(each.uid())));
    }
    return picked.stream().sorted().skip(Math.max(0, picked.size() - job.limit())).toList();
  }

  /** What lies above a watched mailbox's cursor is {@code run}'s, which may send for it. */
  private long lastUid(MailboxReader mailbox) {
    Cursor cursor = remembers() ? parts.journal().cursor(mailbox.folder()).orElse(null) : null;
    if (cursor == null
        || MessageLocator.renumbered(
            mailbox.state(), cursor.epoch().uidValidity(), cursor.uidNext())) {
      return MailSession.LAST;
    }
    numberedSince = cursor.epoch().numberedSince();
    FolderSession connection = mailbox.open();
    boolean watched =
        parts.account().mailboxes().stream()
            .anyMatch(name -> MailboxReader.folder(connection, name).equals(mailbox.folder()));
    if (!watched) {
      return MailSession.LAST;
    }
    int newer =
        connection
            .session()
            .search(cursor.lastUid() + 1, MailSession.LAST, MailSession.Criteria.ALL)
            .get()
            .size();
    if (newer > 0 && job.kind() == ApplyJob.Kind.APPLY) {
      reportBuilder.add(
          new Problem(
              Problem.Severity.NOTICE,
              "newer " + mailbox.folder(),
              "left for `sievewatch run`: "
                  + Wording.messages(newer)
                  + " that came into "
                  + mailbox.folder()
                  + " since its last pass."));
    }
    return cursor.lastUid();
  }

  private boolean picks(FetchedMessage fetched) {
    Instant received = fetched.received();
    return (job.since() == null || (received != null && !received.isBefore(job.since())))
        && (job.before() == null || (received != null && received.isBefore(job.before())))
        && !(job.unseen() && Identity.has(fetched.flags(), "\\Seen"));
  }

  @Override
  public boolean remembers() {
    return job.kind() != ApplyJob.Kind.PREVIEW;
  }

  @Override
  public Instant numberedSince() {
    return numberedSince;
  }

  @Override
  public Admission admit(FetchedMessage fetched, MessageHistory history) {
    if (!picks(fetched) || history.busy()) {
      return Admission.SKIP;
    }
    if (job.kind() == ApplyJob.Kind.SWEEP && history.putBack()) {
      return history.seenHere()
          ? Admission.SKIP
          : new Admission.Leave("left alone: it has been put back");
    }
    return job.kind() == ApplyJob.Kind.PREVIEW ? new Admission.Run(true, true) : Admission.AGAIN;
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return job.kind() != ApplyJob.Kind.SWEEP && !history.seenHere();
  }

  @Override
  public @Nullable Cursor advance(List<Long> batch, Set<Long> unread) {
    List<Long> before = requireNonNull(remaining);
    remaining = before.subList(batch.size(), before.size());
    return null;
  }
}
