package org.sievewatch.agent.filter.plan;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongPredicate;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;

/** What the journal knows of one message: the entries of its identity, less those of its twins. */
public final class MessageHistory {
  /** Of no message. */
  public static final MessageHistory NONE =
      new MessageHistory(
          new MessageSnapshot(
              "", new MessageRef("", 0, 0), 0, Instant.EPOCH, List.of(), "", "", ""),
          List.of(),
          Instant.EPOCH);

  private final MessageSnapshot message;
  private final List<Entry> entries;
  private final Instant numberedSince;
  private final List<Incoming> incoming;

  /**
   * Picks the message's own entries.
   *
   * @param known the entries of its identity, and those that appended its fingerprint
   * @param numberedSince UIDs recorded before this time mean nothing now
   */
  public MessageHistory(MessageSnapshot message, List<Entry> known, Instant numberedSince) {
    this(message, known, numberedSince, List.of());
  }

  /** The same, with the steps by which other accounts have stored such a message here. */
  public MessageHistory(
      MessageSnapshot message, List<Entry> known, Instant numberedSince, List<Incoming> incoming) {
    this.incoming = incoming;
    this.message = message;
    this.numberedSince = numberedSince;
    this.entries =
        known.isEmpty()
            ? known
            : known.stream()
                .filter(
                    entry -> entry.at().isBefore(numberedSince) || !twins(entry.message(), message))
                .toList();
  }

  /**
   * Whether these are two messages that look alike: the second was there already when the first was
   * seen.
   */
  public static boolean twins(MessageSnapshot first, MessageSnapshot second) {
    MessageRef one = first.ref();
    MessageRef other = second.ref();
    return one.mailbox().equals(other.mailbox())
        && one.uidValidity() == other.uidValidity()
        && one.uid() != other.uid()
        && other.uid() < first.uidNext();
  }

  /** The same for the messages of two entries, in either order. */
  public static boolean twins(Entry one, Entry other) {
    return one.id() < other.id()
        ? twins(one.message(), other.message())
        : twins(other.message(), one.message());
  }

  /** Whether an entry among {@code known} takes this one back. */
  public static boolean undone(Entry entry, List<Entry> known) {
    return known.stream()
        .anyMatch(
            other -> other.decision().undoes() == entry.id() && (other.open() || other.changed()));
  }

  /**
   * The same send for this very message, or {@code onlyHere} under this UID, if it has left or may
   * have.
   */
  public Optional<Step> earlierSend(Action.Kind action, List<String> recipients, boolean onlyHere) {
    return entries.stream()
        .filter(entry -> !onlyHere || here(entry))
        .flatMap(entry -> entry.steps().stream())
        .filter(step -> step.done() || step.progress() == Step.Progress.IN_DOUBT)
        .filter(
            step ->
                step.operation() instanceof Operation.Outgoing send
                    && send.action() == action
                    && send.recipients().equals(recipients))
        .findFirst();
  }

  /** Empty unless it has come from another account. */
  public List<Incoming> incoming() {
    return incoming;
  }

  /** Whether another account has stored it, and has yet to read it back or to give up. */
  public boolean stillArriving(Instant plannedAfter) {
    return !incoming.isEmpty()
        && incoming.stream()
            .anyMatch(
                step ->
                    step.step().open()
                        && step.placed(message.ref())
                        && step.entry().at().isAfter(plannedAfter));
  }

  /**
   * Whether another account has stored it under this very UID, so that nobody has dragged it here.
   */
  public boolean placedByAnotherAccount() {
    return !incoming.isEmpty() && incoming.stream().anyMatch(step -> step.placed(message.ref()));
  }

  /** Whether it was old mail in the account that it has come from. */
  public boolean arrivedOld() {
    return incoming.stream().anyMatch(step -> step.copy().upload().old());
  }

  /** The newest step that has tried to store it there, and has not been taken back. */
  Optional<Step> earlierCopyTo(String login, Destination folder) {
    return entries.stream()
        .filter(entry -> !undone(entry, entries))
        .flatMap(entry -> Incoming.of(entry, login).stream())
        .filter(step -> step.copy().folder().name().equals(folder.name()))
        .reduce((older, newer) -> newer)
        .filter(step -> !isCopyOf(step))
        .map(Incoming::step);
  }

  /**
   * Two logins can reach one mailbox. The message may then be the copy itself, and must not be
   * removed on the ground that a copy is there.
   */
  private boolean isCopyOf(Incoming step) {
    MessageRef here = message.ref();
    return step.placed(here)
        && requireNonNull(step.copy().to()).uidValidity() == here.uidValidity()
        && !step.copy().from().equals(here);
  }

  /** Whether one run has saved all its files of this name; several attachments may share one. */
  boolean hasSaved(Action.Save action, String name) {
    for (Entry entry : entries) {
      List<Step> named =
          entry.steps().stream()
              .filter(
                  step ->
                      step.operation() instanceof Operation.Save save
                          && save.directory().equals(action.directory())
                          && save.subfolder().equals(action.subfolder())
                          && save.name().equals(name))
              .toList();
      if (!named.isEmpty() && named.stream().allMatch(Step::done)) {
        return true;
      }
    }
    return false;
  }

  /** Its entries that wait for {@code retry}. */
  public List<Entry> toRetry() {
    return unknown()
        ? entries
        : entries.stream().filter(entry -> entry.needs(Entry.FollowUp.RETRY)).toList();
  }

  /** Its newest entry, other than those of the lists, if that is one of those. */
  public Optional<Entry> waitingForRetry() {
    return entries.stream()
        .filter(
            entry ->
                entry.decision().kind() != Decision.Kind.SEEN
                    && entry.decision().kind() != Decision.Kind.LEARNED)
        .reduce((older, newer) -> newer)
        .filter(entry -> entry.needs(Entry.FollowUp.RETRY));
  }

  /** Oldest first. */
  public List<Entry> entries() {
    return entries;
  }

  /** How it came into a folder that steers, where it was found {@code beside} other new UIDs. */
  public Arrival arrival(Account account, LongPredicate beside) {
    return new Arrival(
        message.ref(),
        entries,
        !account.quirks().unreliableCopyUid(),
        beside,
        placedByAnotherAccount());
  }

  /** Whether it has left a mark, by which it would be its own duplicate. */
  public boolean marked() {
    return entries.stream()
        .flatMap(entry -> entry.steps().stream())
        .anyMatch(step -> step.done() && step.operation() instanceof Operation.Remember);
  }

  public boolean unknown() {
    return entries.isEmpty();
  }

  /** Whether this run has decided it already. */
  public boolean decidedIn(Run run) {
    return !unknown() && entries.stream().anyMatch(entry -> entry.run().equals(run));
  }

  /** Whether steps for it are still open. */
  public boolean busy() {
    return !unknown() && entries.stream().anyMatch(Entry::open);
  }

  /** Whether it has been seen in another mailbox, or under another UID. */
  public boolean seenElsewhere() {
    return !unknown() && entries.stream().anyMatch(entry -> !here(entry));
  }

  /** Whether it has an entry under this very UID. */
  public boolean seenHere() {
    return !unknown() && entries.stream().anyMatch(this::here);
  }

  /** Whether one of our steps put it here. Some servers name wrong UIDs for what was placed. */
  public boolean placedByUs(boolean trustUids) {
    MessageRef ref = message.ref();
    return entries.stream()
        .flatMap(entry -> entry.steps().stream())
        .anyMatch(
            step ->
                step.operation() instanceof Operation.Placing placing
                    && (step.done() || step.open())
                    && placing.to().mailbox().equals(ref.mailbox())
                    && (!trustUids || step.placedUid() == 0 || step.placedUid() == ref.uid()));
  }

  /** Whether its owner or an undo has put it back into this mailbox. */
  public boolean putBack() {
    return entries.stream()
        .filter(entry -> entry.message().ref().mailbox().equals(message.ref().mailbox()))
        .anyMatch(
            entry ->
                switch (entry.decision().kind()) {
                  case UNDO, LEFT_ALONE -> true;
                  case FILTERED ->
                      entry.steps().stream().anyMatch(MessageHistory::tookAway)
                          && entry.message().identity().equals(message.identity())
                          && !edited();
                  case ERROR, TIMER, LEARNED, SEEN -> false;
                });
  }

  /** Whether it is the product of an edit. */
  boolean edited() {
    return !unknown()
        && entries.stream()
            .anyMatch(
                entry -> {
                  boolean original =
                      entry.message().identity().equals(message.identity())
                          && (here(entry) || undone(entry, entries));
                  return !original
                      && entry.steps().stream()
                          .anyMatch(
                              step ->
                                  step.done()
                                      && step.operation() instanceof Operation.Append append
                                      && append.edited());
                });
  }

  /** The folders in which our steps have left another copy, each as it stood before that. */
  Map<String, Target> copies() {
    if (unknown()) {
      return Map.of();
    }
    Map<String, Target> copies = new HashMap<>();
    for (Entry entry : entries) {
      if (entry.decision().kind() == Decision.Kind.UNDO || undone(entry, entries)) {
        continue;
      }
      boolean sibling = false;
      for (Step step : entry.steps()) {
        if (step.done() && step.operation() instanceof Operation.Placing placing) {
          // What was moved is this very message, unless this is one of the copies made beside it.
          if (!(placing instanceof Operation.Move) || sibling) {
            copies.put(placing.to().mailbox(), placing.to());
          }
          if (placing instanceof Operation.Move move) {
            copies.remove(move.from().mailbox());
          }
          sibling |= placing.to().mailbox().equals(message.ref().mailbox());
        }
      }
    }
    return copies;
  }

  /**
   * The folder as it stood before an earlier move of it there failed, which may have left a copy.
   */
  Optional<Target> failedMoveTo(String folder) {
    return unknown()
        ? Optional.empty()
        : entries.stream()
            .flatMap(entry -> entry.steps().stream())
            .filter(step -> !step.done() && step.operation() instanceof Operation.Move)
            .map(step -> ((Operation.Move) step.operation()).to())
            .filter(target -> target.mailbox().equals(folder))
            .findFirst();
  }

  /** Whether an edited version of it was stored, and it has never been moved away for that. */
  boolean hasFailedToReplace() {
    List<Step> moves =
        entries.stream()
            .filter(entry -> here(entry) && !entry.aliases().isEmpty() && !undone(entry, entries))
            .flatMap(entry -> entry.steps().stream())
            .filter(step -> step.operation() instanceof Operation.Move)
            .toList();
    return !moves.isEmpty() && moves.stream().noneMatch(Step::done);
  }

  private boolean here(Entry entry) {
    return entry.message().ref().equals(message.ref()) && !entry.at().isBefore(numberedSince);
  }

  private static boolean tookAway(Step step) {
    return step.done()
        && (step.operation() instanceof Operation.Move
            || step.operation() instanceof Operation.Delete);
  }
}
