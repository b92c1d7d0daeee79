package org.sievewatch.agent.filter.select;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where filtering starts in a mailbox whose UIDs we don't know: one that is new to us, or
 * renumbered.
 */
final class StartingCursor {
  private static final Logger LOG = LoggerFactory.getLogger(StartingCursor.class);

  /**
   * More unknown mail than this is more likely a migration that changed it than mail that has
   * arrived.
   */
  private static final int MOST_UNKNOWN = 500;

  private final AccountContext context;
  private final MailboxReader mailbox;
  private final Instant now;

  StartingCursor(AccountContext context, MailboxReader mailbox) {
    this.context = context;
    this.mailbox = mailbox;
    this.now = context.clock().instant().truncatedTo(java.time.temporal.ChronoUnit.MILLIS);
  }

  /**
   * The cursor for a mailbox that holds these UIDs when it is first seen.
   *
   * @param cameLater whether it has appeared under a pattern that was being watched
   */
  Cursor first(List<Long> present, boolean cameLater) {
    long oldBelow = oldBelow(present);
    String count = Wording.messages(present.stream().filter(uid -> uid < oldBelow).count());
    Cursor.OldMail oldMail =
        cameLater
            ? Cursor.OldMail.NEW
            : switch (context.account().firstRun()) {
              case SKIP -> Cursor.OldMail.NONE;
              case UNSEEN -> Cursor.OldMail.UNSEEN;
              case ALL -> Cursor.OldMail.ALL;
            };
    String plan =
        switch (oldMail) {
          case NONE ->
              "skipping the "
                  + count
                  + " already there"
                  + (present.isEmpty() ? "" : " (`sievewatch apply` filters old mail)");
          case UNSEEN ->
              "filtering the unread among the " + count + " already there, and skipping the rest";
          case ALL, UNKNOWN, NEW -> "filtering the " + count + " already there, and skipping none";
        };
    LOG.info(
        "{}: first run for {}, {}. The state is kept in {}",
        context.account().name(),
        mailbox.folder(),
        plan,
        context.journal().place());
    Cursor.Epoch epoch =
        new Cursor.Epoch(
            mailbox.state().uidValidity(),
            now,
            oldBelow,
            oldMail,
            oldMail == Cursor.OldMail.ALL ? Instant.EPOCH : now);
    return new Cursor(
        mailbox.folder(),
        epoch,
        oldMail == Cursor.OldMail.NONE ? oldBelow - 1 : 0,
        mailbox.state().uidNext(),
        now,
        Map.of());
  }

  /**
   * The cursor after the server has renumbered: at the present, with what we may have missed set
   * aside to filter.
   */
  Cursor renumbered(Cursor stale, ReportBuilder reportBuilder) {
    Cursor.Epoch old = stale.epoch();
    MailReader session = mailbox.open().session();
    List<Long> present =
        mailbox.state().uidNext() > 0
            ? List.of()
            : session.search(1, MailReader.LAST, MailReader.Criteria.ALL).get();
    long oldBelow = oldBelow(present);
    Instant since =
        Collections.max(List.of(stale.checked().minus(Duration.ofDays(1)), old.notBefore()));
    List<Long> recent =
        oldBelow == 1
            ? List.of()
            : session.search(1, oldBelow - 1, new MailReader.Criteria(since, null, false)).get();
    Map<Long, Instant> missed = new HashMap<>();
    for (int from = 0;
        from < recent.size() && missed.size() <= MOST_UNKNOWN;
        from += mailbox.batchSize()) {
      unknown(recent.subList(from, Math.min(from + mailbox.batchSize(), recent.size())), since)
          .forEach(uid -> missed.put(uid, now));
    }
    String what = "the server has renumbered " + mailbox.folder();
    boolean behind = stale.lastUid() < old.oldBelow() - 1 && stale.checked().equals(old.began());
    if (missed.size() > MOST_UNKNOWN) {
      reportBuilder.add(
          new Problem(
              Problem.Severity.NOTICE,
              what,
              what
                  + ", and over "
                  + MOST_UNKNOWN
                  + " recent messages there look new. They are left alone, and filtering goes on from the present. To filter them: sievewatch apply --mailbox '"
                  + mailbox.folder()
                  + "' --since "
                  + LocalDate.ofInstant(since, context.clock().getZone())));
      missed.clear();
    } else if (behind) {
      reportBuilder.add(
          new Problem(
              Problem.Severity.NOTICE,
              what,
              what
                  + " before its old mail had been filtered. To filter the rest: sievewatch apply --mailbox '"
                  + mailbox.folder()
                  + "'"));
    } else {
      LOG.info(
          "{}: {}; {} there had not been filtered yet",
          context.account().name(),
          what,
          Wording.messages(missed.size()));
    }
    Cursor.Epoch epoch =
        new Cursor.Epoch(
            mailbox.state().uidValidity(), now, oldBelow, Cursor.OldMail.UNKNOWN, old.notBefore());
    return new Cursor(
        mailbox.folder(),
        epoch,
        oldBelow - 1,
        mailbox.state().uidNext(),
        stale.checked(),
        Map.copyOf(missed));
  }

  /**
   * Those that the journal does not know and that arrived in time, and those that cannot be read to
   * tell.
   */
  private Set<Long> unknown(List<Long> uids, Instant since) {
    Set<Long> unknown = new HashSet<>(uids);
    mailbox
        .open()
        .fetchIdentities(
            uids,
            page -> {
              for (Candidate candidate :
                  Candidate.withHistory(
                      context,
                      page.stream()
                          .map(
                              message ->
                                  Candidate.of(mailbox, message, Identity.header(message), 0))
                          .toList(),
                      Instant.MAX)) {
                Instant received = candidate.fetched().received();
                if (!candidate.history().unknown()
                    || (received != null && received.isBefore(since))) {
                  unknown.remove(candidate.fetched().uid());
                }
              }
            });
    return unknown;
  }

  private long oldBelow(List<Long> present) {
    long uidNext = mailbox.state().uidNext();
    return uidNext > 0 ? uidNext : FolderState.uidAbove(present);
  }
}
