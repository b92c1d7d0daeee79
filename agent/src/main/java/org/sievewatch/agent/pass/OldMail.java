package org.sievewatch.agent.pass;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.execute.Connection;
import org.sievewatch.agent.execute.Finder;
import org.sievewatch.agent.plan.Identity;
import org.sievewatch.agent.plan.Past;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Cursor;
import org.sievewatch.agent.ports.Fetched;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Problem;

/** The mail that a {@link Job} picks from what is already there. */
final class OldMail implements Scope {
  private final Parts parts;
  private final Link link;
  private final Tally tally;
  private final Job job;
  private @Nullable List<Long> remaining;
  private long uidValidity;
  private Instant numberedSince = Instant.EPOCH;

  OldMail(Parts parts, Link link, Tally tally, Job job) {
    this.parts = parts;
    this.link = link;
    this.tally = tally;
    this.job = job;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    Connection connection = link.connection();
    String folder = Mailbox.folder(connection, job.mailbox());
    FolderState state = connection.reopen(folder).get();
    if (!state.reply().ok()) {
      throw Mailbox.unopened(link, folder, state, false);
    }
    Mailbox mailbox = new Mailbox(link, folder, state, fields);
    if (remaining == null || uidValidity != state.uidValidity()) {
      remaining = pick(mailbox);
      uidValidity = state.uidValidity();
    }
    return new Start(mailbox, remaining, null);
  }

  private List<Long> pick(Mailbox mailbox) {
    Connection connection = mailbox.open();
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
          tally);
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
      connection.glance(
          uids.subList(Math.max(0, end - mailbox.batchSize()), end),
          page -> page.stream().filter(this::picks).forEach(each -> picked.add(each.uid())));
    }
    return picked.stream().sorted().skip(Math.max(0, picked.size() - job.limit())).toList();
  }

  /** What lies above a watched mailbox's cursor is {@code run}'s, which may send for it. */
  private long lastUid(Mailbox mailbox) {
    Cursor cursor = remembers() ? parts.journal().cursor(mailbox.folder()).orElse(null) : null;
    if (cursor == null
        || Finder.renumbered(mailbox.state(), cursor.epoch().uidValidity(), cursor.uidNext())) {
      return MailSession.LAST;
    }
    numberedSince = cursor.epoch().numberedSince();
    Connection connection = mailbox.open();
    boolean watched =
        parts.account().mailboxes().stream()
            .anyMatch(name -> Mailbox.folder(connection, name).equals(mailbox.folder()));
    if (!watched) {
      return MailSession.LAST;
    }
    int newer =
        connection
            .session()
            .search(cursor.lastUid() + 1, MailSession.LAST, MailSession.Criteria.ALL)
            .get()
            .size();
    if (newer > 0 && job.kind() == Job.Kind.APPLY) {
      tally.add(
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

  private boolean picks(Fetched fetched) {
    Instant received = fetched.received();
    return (job.since() == null || (received != null && !received.isBefore(job.since())))
        && (job.before() == null || (received != null && received.isBefore(job.before())))
        && !(job.unseen() && Identity.has(fetched.flags(), "\\Seen"));
  }

  @Override
  public boolean remembers() {
    return job.kind() != Job.Kind.PREVIEW;
  }

  @Override
  public Instant numberedSince() {
    return numberedSince;
  }

  @Override
  public Admission admit(Fetched fetched, Past past) {
    if (!picks(fetched) || past.busy()) {
      return Admission.SKIP;
    }
    if (job.kind() == Job.Kind.SWEEP && past.putBack()) {
      return past.seenHere()
          ? Admission.SKIP
          : new Admission.Leave("left alone: it has been put back");
    }
    return job.kind() == Job.Kind.PREVIEW ? new Admission.Run(true, true) : Admission.AGAIN;
  }

  @Override
  public boolean recordsInaction(Past past) {
    return job.kind() != Job.Kind.SWEEP && !past.seenHere();
  }

  @Override
  public @Nullable Cursor advance(List<Long> batch, Set<Long> unread) {
    List<Long> before = requireNonNull(remaining);
    remaining = before.subList(batch.size(), before.size());
    return null;
  }
}
