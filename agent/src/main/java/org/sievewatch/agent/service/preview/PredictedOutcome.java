package org.sievewatch.agent.service.preview;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Place;

/**
 * What a script would do to one message.
 *
 * @param effects each step in words
 * @param notes the script's error, and what would be left out
 * @param actions as the script names them
 * @param fired the branches that were taken
 */
public record PredictedOutcome(
    List<Destination> destinations,
    List<String> effects,
    List<Note> notes,
    List<ChosenAction> actions,
    List<Place> fired) {
  /** Somewhere that a message ends up. */
  public record Destination(Kind kind, String name) {
    /** Such as {@code Lists/dev} and {@code INBOX (stays)}. */
    public String label() {
      return switch (kind) {
        case FOLDER, SEND, TIMER -> name;
        case NEW_FOLDER -> name + " (new folder)";
        case STAY -> name + " (stays)";
        case DISCARD -> name + " (discarded)";
        case UNKNOWN -> "not known: it depends on a program";
        case ERROR -> name + " (stays, after an error)";
      };
    }
  }

  /** How it gets there. */
  public enum Kind {
    FOLDER,
    NEW_FOLDER,
    STAY,
    DISCARD,
    SEND,
    TIMER,
    UNKNOWN,
    ERROR
  }

  /** {@code entry} holds the steps that were planned, and never stored. */
  public static PredictedOutcome of(Entry entry, List<Place> fired) {
    Set<Destination> destinations = new LinkedHashSet<>();
    List<String> effects = new ArrayList<>();
    List<ChosenAction> actions = entry.decision().actions();
    Kind leaving =
        actions.stream().anyMatch(action -> action.kind() == Action.Kind.DISCARD)
            ? Kind.DISCARD
            : Kind.FOLDER;
    boolean stays = true;
    for (Step step : entry.steps()) {
      Operation operation = step.operation();
      if (!step.open() || operation instanceof Operation.Remember) {
        continue;
      }
      boolean creates = operation instanceof Operation.Placing placing && placing.to().isNew();
      String effect = Wording.shared(entry, step, true) + (creates ? " (new folder)" : "");
      if (!effects.contains(effect)) {
        effects.add(effect);
      }
      if (operation instanceof Operation.SetTimer timer) {
        boolean atOnce = timer.wake() == null && !timer.due().toInstant().isAfter(entry.at());
        destinations.add(new Destination(atOnce ? Kind.DISCARD : Kind.TIMER, effect));
      } else if (operation instanceof Operation.Placing placing) {
        Kind kind = placing instanceof Operation.Move ? leaving : Kind.FOLDER;
        destinations.add(
            new Destination(
                creates && kind == Kind.FOLDER ? Kind.NEW_FOLDER : kind, placing.to().mailbox()));
      } else if (operation instanceof Operation.CopyToAccount copy) {
        destinations.add(
            new Destination(Kind.FOLDER, Wording.inAccount(copy.mailbox(), copy.account())));
      } else if (operation instanceof Operation.Save) {
        destinations.add(new Destination(Kind.SEND, effect));
      } else if (operation instanceof Operation.Delete delete) {
        destinations.add(
            new Destination(Kind.DISCARD, delete.expunge() ? "Expunged" : "\\Deleted"));
      }
      stays &= !(operation instanceof Operation.Move || operation instanceof Operation.Delete);
    }
    if (entry.decision().notes().stream()
        .anyMatch(note -> note.kind() == Note.Kind.PROGRAM_NOT_STARTED)) {
      destinations.add(new Destination(Kind.UNKNOWN, entry.message().ref().mailbox()));
      effects.add("not known");
    } else if (stays) {
      String mailbox = entry.message().ref().mailbox();
      boolean failed = entry.decision().kind() == Decision.Kind.ERROR;
      destinations.add(new Destination(failed ? Kind.ERROR : Kind.STAY, mailbox));
      effects.add("stay in " + mailbox);
    }
    // By the actions, since old mail has no steps that send.
    for (ChosenAction action : actions) {
      if (action.sends()) {
        // Each vacation reply has another recipient, and they are counted together.
        destinations.add(
            new Destination(
                Kind.SEND,
                action.kind() == Action.Kind.VACATION
                    ? action.kind().word()
                    : Wording.action(action)));
      }
    }
    return new PredictedOutcome(
        List.copyOf(destinations),
        List.copyOf(effects),
        entry.decision().notes().stream().filter(note -> !ListMember.isReason(note)).toList(),
        actions,
        fired);
  }

  /** Whether both come to the same, in whatever order and by whichever rules. */
  public boolean sameAs(PredictedOutcome other) {
    return Set.copyOf(destinations).equals(Set.copyOf(other.destinations))
        && Set.copyOf(effects).equals(Set.copyOf(other.effects));
  }

  /** On one line. */
  public String words() {
    return String.join(", ", effects)
        + (notes.isEmpty()
            ? ""
            : " (" + String.join("; ", notes.stream().map(Wording::note).toList()) + ")");
  }
}
