package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;

/**
 * How a message came to have a new UID in a folder that steers.
 *
 * @param entries the message's own, oldest first
 * @param trustUids false for a server that names wrong UIDs for what was placed
 * @param beside whether a UID is among the new ones that it was found with
 * @param fromAccount whether a step of another account has stored it here
 */
public record Arrival(
    MessageRef here,
    List<Entry> entries,
    boolean trustUids,
    LongPredicate beside,
    boolean fromAccount) {
  /** Whether one of our steps put it here, so that it steers nothing. */
  public boolean ours() {
    return fromAccount || placed(true) || placed(false);
  }

  /**
   * Whether it is ours, but the journal has no UID for it. Only once it has one can a later arrival
   * of the same message be told from this one.
   */
  public boolean lacksUid() {
    return placed(false) && entries.stream().noneMatch(this::isHere);
  }

  /** Whether it has been seen anywhere else. */
  public boolean known() {
    return entries.stream().anyMatch(entry -> !isHere(entry));
  }

  /** Whether an entry of this kind has it under this very UID. */
  public boolean has(Decision.Kind kind) {
    return entries.stream().anyMatch(entry -> isHere(entry) && entry.decision().kind() == kind);
  }

  /** Whether steps that were planned for it under this very UID are still open. */
  public boolean hasOpenSteps() {
    return entries.stream().anyMatch(entry -> isHere(entry) && entry.open());
  }

  /** The other folder in which it was last known to be. */
  public Optional<String> from() {
    Optional<String> last = Optional.empty();
    for (Entry entry : entries) {
      if (isHere(entry)) {
        continue;
      }
      if (entry.sawMessage()) {
        last = Optional.of(entry.message().ref().mailbox());
      }
      for (Step step : entry.steps()) {
        if (step.done() && step.operation() instanceof Operation.Move move) {
          last = Optional.of(move.to().mailbox());
        }
      }
    }
    return last.filter(folder -> !folder.equals(here.mailbox()));
  }

  private boolean placed(boolean byUid) {
    for (int index = 0; index < entries.size(); index++) {
      Entry entry = entries.get(index);
      for (Step step : entry.steps()) {
        if (step.operation() instanceof Operation.Placing placing
            && placing.to().mailbox().equals(here.mailbox())
            && mayHavePlaced(step)
            && namesUid(entry, step) == byUid
            && (byUid ? isAt(placing.to(), step.placedUid()) : !seenSince(index, placing))) {
          return true;
        }
      }
    }
    return false;
  }

  /** A move that failed half way has left a copy. Taking that for an arrival could start a loop. */
  private static boolean mayHavePlaced(Step step) {
    return step.done()
        || step.open()
        || step.note().kind() == Note.Kind.ORIGINAL_NOT_REMOVED
        || step.note().kind() == Note.Kind.GIVEN_UP;
  }

  /**
   * A command that was repeated may have left a second copy, under a UID that no reply named. And
   * if the UID that was named has come with this one, the server may have mixed the two up.
   */
  private boolean namesUid(Entry entry, Step step) {
    return trustUids
        && step.placedUid() > 0
        && !entry.needs(Entry.FollowUp.RECHECK)
        && step.note().kind() != Note.Kind.SURPLUS_COPY
        && (step.placedUid() == here.uid() || !beside.test(step.placedUid()));
  }

  private boolean isAt(Target folder, long uid) {
    return uid == here.uid()
        && (folder.uidValidity() == 0 || folder.uidValidity() == here.uidValidity());
  }

  /** Whether what that entry placed here has had another UID since, or has left again. */
  private boolean seenSince(int index, Operation.Placing placing) {
    boolean onlyCopy =
        placing instanceof Operation.Move && entries.get(index).destinations().size() == 1;
    for (Entry later : entries.subList(index + 1, entries.size())) {
      boolean sameFolder = later.message().ref().mailbox().equals(here.mailbox());
      if (later.sawMessage() && !isHere(later) && (sameFolder || onlyCopy)) {
        return true;
      }
      for (Step step : later.steps()) {
        if (step.done()
            && step.operation() instanceof Operation.Move move
            && move.from().mailbox().equals(here.mailbox())
            && !move.from().equals(here)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isHere(Entry entry) {
    return entry.message().ref().equals(here);
  }
}
