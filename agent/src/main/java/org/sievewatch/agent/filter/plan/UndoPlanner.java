package org.sievewatch.agent.filter.plan;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;

/** Plans how to take one entry back. */
public final class UndoPlanner {
  /**
   * Where what an entry left behind is now. A part that is missing has been moved or deleted since.
   */
  public interface CurrentLocations {
    /**
     * What the step with this index placed, or with {@link #SOURCE} the message in its first place.
     */
    Optional<MessageSnapshot> find(int step);
  }

  /** Stands for no step. */
  public static final int SOURCE = -1;

  private final Entry entry;
  private final CurrentLocations now;
  private final FolderNames names;
  private final boolean labels;
  private final List<Step> steps = new ArrayList<>();
  private final List<Note> notes = new ArrayList<>();
  private final List<MessageSnapshot> edits = new ArrayList<>();

  public UndoPlanner(Entry entry, CurrentLocations now, FolderNames names, boolean labels) {
    this.entry = entry;
    this.now = now;
    this.names = names;
    this.labels = labels;
  }

  /**
   * The message's entry, whose notes say what cannot be taken back, and one more for each edited
   * version. The timers that the entry has set are dropped.
   */
  public List<Entry> plan(Run run, Instant at, List<Timer> timers) {
    int moved = indexOf(Operation.Move.class);
    Optional<MessageSnapshot> original = now.find(moved);
    for (int index = 0; index < entry.steps().size(); index++) {
      Step step = entry.steps().get(index);
      if (step.operation() instanceof Operation.Outgoing send
          && (step.done() || step.progress() == Step.Progress.IN_DOUBT)) {
        notes.add(
            Note.Kind.SEND_NOT_UNDONE.of(
                send.action().word(), String.join(", ", send.recipients())));
      } else if (step.done() && step.operation() instanceof Operation.Save save) {
        note(Note.Kind.SAVE_NOT_UNDONE.of(save.directory()));

      } else if (step.done()
          && step.operation() instanceof Operation.Placing placing
          && index != moved
          && original.isPresent()) {
        takeBack(index, placing, original.get());
      }
    }
    if (original.isEmpty()) {
      notes.add(missing(moved));
      takeBackFromAccounts(original);
    } else if (moved >= 0) {
      takeBackFromAccounts(original);
      restore(original.get(), moved);
    } else {
      // While the original is marked \Deleted, any client may expunge it, so its copy must stay.
      restore(original.get(), moved);
      takeBackFromAccounts(original);
    }
    List<Entry> planned = new ArrayList<>();
    // An edited version goes only once its original is back, as a duplicate waits for its first
    // copy.
    String back = "undone:" + entry.id();
    if (!edits.isEmpty()) {
      steps.add(Step.planned(new Operation.Remember(back, at.plus(Duration.ofDays(7))), indexes()));
    }
    timers.forEach(timer -> steps.add(timer.end()));
    planned.add(
        Entry.planned(run, at, entry.message(), decision(notes, List.of()), List.copyOf(steps)));
    for (MessageSnapshot edit : edits) {
      Step toTrash =
          Step.planned(new Operation.Move(edit.ref(), Plan.unresolved(names.trash())), List.of());
      planned.add(
          Entry.planned(run, at, edit, decision(List.of(), List.of(back)), List.of(toTrash)));
    }
    return planned;
  }

  private void takeBack(int index, Operation.Placing placing, MessageSnapshot original) {
    String folder = placing.to().mailbox();
    if (placing instanceof Operation.Append append && !append.edited()) {
      return;
    }
    Optional<MessageSnapshot> copy = now.find(index);
    if (copy.isEmpty()) {
      notes.add(Note.Kind.COPY_GONE.of(folder));
    } else if (placing instanceof Operation.Append) {
      if (!folder.equals(names.trash())) {
        edits.add(copy.get());
      }
    } else if (labels && (names.stripsLabels(folder) || names.has(folder, "\\All"))) {
      notes.add(Note.Kind.LABEL_STAYS.of(folder));
    } else {
      steps.add(Step.planned(new Operation.DropCopy(copy.get().ref(), original.ref()), List.of()));
    }
  }

  private void takeBackFromAccounts(Optional<MessageSnapshot> original) {
    List<Integer> after = indexes();
    for (Step step : entry.steps()) {
      if (step.done() && step.operation() instanceof Operation.CopyToAccount copy) {
        takeBack(copy, step.placedUid(), original, after);
      }
    }
  }

  private void takeBack(
      Operation.CopyToAccount copy,
      long uid,
      Optional<MessageSnapshot> original,
      List<Integer> after) {
    if (original.isEmpty()) {
      note(Note.Kind.COPY_ELSEWHERE_STAYS.of(copy.account()));
      return;
    }
    steps.add(
        Step.planned(
            new Operation.DropFromAccount(
                copy.account(),
                copy.stored(),
                copy.upload().received(),
                requireNonNull(copy.to()),
                uid,
                original.get().ref()),
            after));
  }

  private void note(Note note) {
    if (!notes.contains(note)) {
      notes.add(note);
    }
  }

  private void restore(MessageSnapshot original, int moved) {
    FlagChange reverse = FlagChange.NONE;
    for (Step step : entry.steps()) {
      if (!step.done()) {
        continue;
      }
      if (step.operation() instanceof Operation.Flag flag) {
        reverse = reverse.and(new FlagChange(flag.remove(), flag.add()));
      } else if (step.operation() instanceof Operation.FlagPlaced flag && flag.step() == moved) {
        reverse = reverse.and(new FlagChange(flag.remove(), flag.add()));
      } else if (step.operation() instanceof Operation.Delete) {
        reverse = reverse.and(new FlagChange(List.of(), List.of("\\Deleted")));
      }
    }
    if (moved >= 0) {
      steps.add(
          Step.planned(
              new Operation.Move(original.ref(), Plan.unresolved(entry.message().ref().mailbox())),
              indexes()));
    }
    if (!reverse.isEmpty()) {
      int move = steps.size() - 1;
      steps.add(
          moved >= 0
              ? Step.planned(
                  new Operation.FlagPlaced(move, reverse.add(), reverse.remove()), List.of(move))
              : Step.planned(
                  new Operation.Flag(original.ref(), reverse.add(), reverse.remove()), List.of()));
    }
  }

  private Note missing(int moved) {
    if (indexOf(Operation.Delete.class) >= 0) {
      return Note.Kind.EXPUNGE_NOT_UNDONE.of();
    }
    String folder =
        moved >= 0
            ? ((Operation.Move) entry.steps().get(moved).operation()).to().mailbox()
            : entry.message().ref().mailbox();
    return Note.Kind.MOVED_SINCE.of(folder);
  }

  /** The first step of this kind that was carried out; else {@link #SOURCE}. */
  private int indexOf(Class<? extends Operation> kind) {
    return IntStream.range(0, entry.steps().size())
        .filter(
            index ->
                entry.steps().get(index).done()
                    && kind.isInstance(entry.steps().get(index).operation()))
        .findFirst()
        .orElse(SOURCE);
  }

  private List<Integer> indexes() {
    return IntStream.range(0, steps.size()).boxed().toList();
  }

  private Decision decision(List<Note> said, List<String> waitsFor) {
    return new Decision(
        Decision.Kind.UNDO, List.of(), List.of(), List.copyOf(said), waitsFor, entry.id());
  }
}
