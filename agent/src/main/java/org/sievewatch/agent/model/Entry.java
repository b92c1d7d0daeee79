package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The journal's record of one message in one run: the plan at first, and its history in the end.
 *
 * @param id unique in the whole state, and growing; 0 until it is stored
 * @param followUps what is still to be done about it, beside its open steps
 */
public record Entry(
    long id,
    Run run,
    Instant at,
    MessageSnapshot message,
    Decision decision,
    List<Step> steps,
    Set<FollowUp> followUps) {
  /** Something to do about an entry that is no step of it. */
  public enum FollowUp {
    /** A step was repeated after silence, so a later pass should look for a surplus copy. */
    RECHECK,
    /** It has a problem that the user has not been told of. */
    TELL,
    /**
     * A script error or a refusal has left the message in place, where {@code retry} takes it up.
     */
    RETRY
  }

  /** An entry that is yet to be stored. */
  public static Entry planned(
      Run run, Instant at, MessageSnapshot message, Decision decision, List<Step> steps) {
    Entry entry = new Entry(0, run, at, message, decision, steps, Set.of());
    if (decision.kind() == Decision.Kind.ERROR) {
      entry = entry.with(FollowUp.TELL, true).with(FollowUp.RETRY, run.kind().sends());
    }
    for (Step step : steps) {
      entry = entry.followingUp(step);
    }
    return entry;
  }

  public boolean needs(FollowUp followUp) {
    return followUps.contains(followUp);
  }

  public boolean open() {
    for (Step step : steps) {
      if (step.open()) {
        return true;
      }
    }
    return false;
  }

  /** Whether it changed something on a server, or set or took back a timer. */
  public boolean changed() {
    for (Step step : steps) {
      boolean bookkeeping =
          step.operation() instanceof Operation.Remember
              // A file may have been there already, and no undo takes it back.
              || step.operation() instanceof Operation.Save
              || (step.operation() instanceof Operation.EndTimer
                  && decision.kind() != Decision.Kind.UNDO);
      if (step.done() && !bookkeeping) {
        return true;
      }
    }
    return false;
  }

  /** Whether it has changed something, or would if its open steps were carried out. */
  public boolean wouldChange() {
    return changed()
        || steps.stream()
            .anyMatch(step -> step.open() && !(step.operation() instanceof Operation.Remember));
  }

  /**
   * Whether the message was where the entry's snapshot says. An undo repeats an earlier snapshot,
   * and a timer may not find its message.
   */
  public boolean sawMessage() {
    return decision.kind() != Decision.Kind.UNDO && message.ref().uid() > 0;
  }

  /** Whether forgetting it could repeat a copy, an edit or a pipe, or refile what was put back. */
  public boolean lasting() {
    return decision.kind() == Decision.Kind.UNDO
        || decision.kind() == Decision.Kind.LEFT_ALONE
        || decision.kind() == Decision.Kind.LEARNED
        || decision.kind() == Decision.Kind.SEEN
        || steps.stream()
            .anyMatch(
                step ->
                    step.operation() instanceof Operation.Copy
                        || step.operation() instanceof Operation.CopyToAccount
                        || step.operation() instanceof Operation.Pipe
                        || (step.operation() instanceof Operation.Save
                            && run.kind() == Run.Kind.SWEEP)
                        || step.operation() instanceof Operation.Append);
  }

  /** The fingerprints of the messages that it appends, by which it is known too. */
  public List<String> aliases() {
    List<String> aliases = new ArrayList<>();
    for (Step step : steps) {
      if (step.operation() instanceof Operation.Append append) {
        aliases.add(append.fingerprint());
      }
    }
    return aliases;
  }

  /** The folders that its steps put a message into, each once. */
  public List<String> destinations() {
    List<String> folders = new ArrayList<>(1);
    for (Step step : steps) {
      if (step.operation() instanceof Operation.Placing placing
          && !folders.contains(placing.to().mailbox())) {
        folders.add(placing.to().mailbox());
      }
    }
    return folders;
  }

  /**
   * Those of its destinations that did not exist when it was planned, unless the step came to
   * nothing.
   */
  public List<String> newFolders() {
    List<String> folders = new ArrayList<>(0);
    for (Step step : steps) {
      if ((step.open() || step.done())
          && step.operation() instanceof Operation.Placing placing
          && placing.to().isNew()) {
        folders.add(placing.to().mailbox());
      }
    }
    return folders;
  }

  /** The folder of the message whose flags this step changes. */
  public String folderOf(Operation.FlagPlaced flag) {
    return ((Operation.Placing) steps.get(flag.step()).operation()).to().mailbox();
  }

  /** The folder of the copy on which this step sets a timer. */
  public String folderOf(Operation.SetTimer timer) {
    return timer.step() == Operation.SetTimer.SOURCE
        ? message.ref().mailbox()
        : ((Operation.Placing) steps.get(timer.step()).operation()).to().mailbox();
  }

  /** The keys of the marks that it is yet to confirm. */
  public List<String> pendingMarks() {
    List<String> keys = new ArrayList<>();
    for (Step step : steps) {
      if (step.open() && step.operation() instanceof Operation.Remember mark) {
        keys.add(mark.key());
      }
    }
    return keys;
  }

  /** The keys of the payloads that its steps name. */
  public List<String> payloads() {
    List<String> keys = new ArrayList<>();
    for (Step step : steps) {
      if (!step.operation().payload().isEmpty()) {
        keys.add(step.operation().payload());
      }
    }
    return keys;
  }

  /** The entry with every open step ended. A send that may have left stays in doubt. */
  public Entry ended(Step.Progress how, Note why) {
    Entry closed = with(FollowUp.RECHECK, false);
    for (int index = 0; index < steps.size(); index++) {
      Step step = steps.get(index);
      if (step.open()) {
        closed =
            closed.withStep(
                index,
                step.with(
                    step.progress() == Step.Progress.SENDING ? Step.Progress.IN_DOUBT : how, why));
      }
    }
    return closed;
  }

  /** The entry with the steps that failed, and those that waited for them, open again. */
  public Entry reopened() {
    Entry open = this;
    for (int index = 0; index < steps.size(); index++) {
      Step step = steps.get(index);
      if (step.progress() == Step.Progress.FAILED || step.blocked()) {
        open = open.withStep(index, step.with(Step.Progress.WAITING, Note.NONE));
      }
    }
    return open;
  }

  public Entry withId(long stored) {
    return new Entry(stored, run, at, message, decision, steps, followUps);
  }

  /**
   * A step that has just gone wrong brings its follow-ups with it, so that one write stores both.
   */
  public Entry withStep(int index, Step step) {
    List<Step> changed = new ArrayList<>(steps);
    changed.set(index, step);
    Entry updated = new Entry(id, run, at, message, decision, List.copyOf(changed), followUps);
    return steps.get(index).wentWrong() ? updated : updated.followingUp(step);
  }

  private Entry followingUp(Step step) {
    if (!step.wentWrong()) {
      return this;
    }
    boolean retry =
        run.kind().sends()
            && step.progress() == Step.Progress.FAILED
            && leavesMessageInPlace(step.operation());
    return with(FollowUp.TELL, true).with(FollowUp.RETRY, retry || needs(FollowUp.RETRY));
  }

  /** Whether the message is not filed as the script wanted, if this operation fails. */
  private static boolean leavesMessageInPlace(Operation operation) {
    return switch (operation.kind()) {
      case COPY, MOVE, DELETE, FLAG, COPY_TO_ACCOUNT, PIPE, SAVE -> true;
      case APPEND -> ((Operation.Append) operation).edited();
      case SEND -> ((Operation.Send) operation).action().forwards();
      case FLAG_PLACED, DROP_COPY, REMEMBER, SET_TIMER, END_TIMER, POST, DROP_FROM_ACCOUNT -> false;
    };
  }

  /** Whether it has done all that it was to do, but for what it left out on purpose. */
  public boolean complete() {
    return steps.stream()
        .noneMatch(
            step -> step.open() || step.progress() == Step.Progress.FAILED || step.blocked());
  }

  public Entry with(FollowUp followUp, boolean wanted) {
    if (needs(followUp) == wanted) {
      return this;
    }
    Set<FollowUp> changed = new HashSet<>(followUps);
    if (wanted) {
      changed.add(followUp);
    } else {
      changed.remove(followUp);
    }
    return new Entry(id, run, at, message, decision, steps, Set.copyOf(changed));
  }
}
