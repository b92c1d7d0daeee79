package org.sievewatch.agent.filter.pass;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.decide.Decider;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.engine.message.Message;

/**
 * The UIDs that a pass takes next. Each step is done once, and can be done early, while the server
 * is busy.
 */
final class Batch {
  private final MailboxReader mailbox;
  private final List<Long> remaining;
  private final int most;
  private int size;
  private final long uidNext;
  private @Nullable Pending<List<FetchedMessage>> asked;
  private @Nullable List<Candidate> candidates;

  private Batch(MailboxReader mailbox, List<Long> remaining, int size, int most, long uidNext) {
    this.most = most;
    this.mailbox = mailbox;
    this.remaining = remaining;
    this.uidNext = uidNext;
    this.size = Math.min(Math.min(size, most), remaining.size());
  }

  /**
   * The first batch of a pass, which must have something to do. None has more than {@code most}
   * UIDs.
   */
  static Batch first(MessageSelector.Start start, int most) {
    MailboxReader mailbox = start.mailbox();
    List<Long> uids = start.uids();
    long uidNext = Math.max(mailbox.state().uidNext(), FolderState.uidAbove(uids));
    // Nothing overlaps with the wait for the first batch, so a long pass starts with a short one.
    int size =
        uids.size() > mailbox.batchSize() ? Math.max(1, mailbox.batchSize() / 10) : uids.size();
    Batch batch = new Batch(mailbox, uids, size, most, uidNext);
    List<FetchedMessage> fetched = start.fetched();
    batch.asked = fetched == null || fetched.size() > most ? null : () -> fetched;
    return batch;
  }

  /** Sets the server to work on it. */
  Pending<List<FetchedMessage>> ask() {
    if (asked == null) {
      asked = mailbox.readAhead(wanted());
    }
    return asked;
  }

  /** The UIDs that it has come to. */
  List<Long> uids() {
    return FetchedMessage.covered(wanted(), ask().get());
  }

  /** Those that could not be read, or have vanished. */
  Set<Long> unread() {
    List<FetchedMessage> fetched = ask().get();
    if (fetched.size() == uids().size()) {
      return new HashSet<>();
    }
    Set<Long> unread = new HashSet<>(uids());
    fetched.forEach(message -> unread.remove(message.uid()));
    return unread;
  }

  /**
   * The messages that are not marked {@code \Deleted}, each tried on its header and not yet looked
   * up in the journal.
   */
  List<Candidate> candidates(Decider decider) {
    if (candidates == null) {
      List<Candidate> undeleted = new ArrayList<>();
      for (FetchedMessage message : ask().get()) {
        if (!Identity.deleted(message.flags())) {
          Message header = Identity.header(message);
          undeleted.add(
              decider.tryOnHeader(Candidate.of(mailbox, message, header, uidNext), header));
        }
      }
      candidates = undeleted;
    }
    return candidates;
  }

  /** Forgets what was read, so that it is fetched again. */
  void readAgain() {
    List<Long> same = uids();
    List<FetchedMessage> fetched = new ArrayList<>();
    for (int from = 0; from < same.size(); ) {
      List<Long> rest = same.subList(from, same.size());
      List<FetchedMessage> page = mailbox.readAhead(rest).get();
      fetched.addAll(page);
      from += FetchedMessage.covered(rest, page).size();
    }
    size = same.size();
    asked = () -> fetched;
    candidates = null;
  }

  /** One above the highest UID that the mailbox is known to hold. */
  long uidNext() {
    return uidNext;
  }

  /** The batch after this one, if there is any. */
  @Nullable Batch next() {
    int taken = uids().size();
    return taken == remaining.size()
        ? null
        : new Batch(
            mailbox,
            remaining.subList(taken, remaining.size()),
            FetchedMessage.fitting(ask().get(), mailbox.batchSize()),
            most,
            uidNext);
  }

  private List<Long> wanted() {
    return remaining.subList(0, size);
  }
}
