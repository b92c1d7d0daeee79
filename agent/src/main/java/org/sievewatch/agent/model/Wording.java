package org.sievewatch.agent.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.message.Message;

/** Actions and steps in words. The texts may hold a sender's own. */
public final class Wording {
  private Wording() {}

  /** An action as a script would name it, such as {@code fileinto Lists/dev}. */
  public static String action(Action action) {
    if (action instanceof Action.FileInto fileInto) {
      return stored(
          "fileinto ".concat(fileInto.destination().name()), fileInto.flags(), fileInto.edited());
    } else if (action instanceof Action.Keep keep) {
      return stored("keep", keep.flags(), keep.edited());
    } else if (action instanceof Action.Redirect redirect) {
      return "redirect " + redirect.address();
    } else if (action instanceof Action.Vacation vacation) {
      return "vacation " + vacation.to();
    } else if (action instanceof Action.Notify notify) {
      return "notify " + notify.method().split("\\?", 2)[0];
    }
    return action instanceof Action.Sending sending ? verb(sending) : "discard";
  }

  public static String verb(Action.Sending action) {
    if (action instanceof Action.Redirect) {
      return "redirect";
    } else if (action instanceof Action.Reject) {
      return "reject";
    }
    return action instanceof Action.Vacation ? "vacation" : "notify";
  }

  /** What a step is to do, such as {@code move to Lists/dev}; empty for mere bookkeeping. */
  public static String intent(Entry entry, Step step) {
    return words(entry, step, false);
  }

  /** How far a step has come, such as {@code moved to Lists/dev}; empty for mere bookkeeping. */
  public static String step(Entry entry, Step step) {
    String words = words(entry, step, step.done());
    if (words.isEmpty()) {
      return words;
    }
    String why = step.note().isEmpty() ? "" : " (" + step.note() + ")";
    return switch (step.progress()) {
      case DONE -> words + why;
      case PLANNED, SENDING, WAITING -> "yet to " + words + why;
      case SKIPPED -> "did not " + words + why;
      case FAILED -> "could not " + words + why;
      case IN_DOUBT -> "tried to " + words + why;
    };
  }

  /** All that became of a message, or with {@code planned} all that would, on one line. */
  public static String result(Entry entry, boolean planned) {
    List<String> parts = new ArrayList<>();
    for (Step step : entry.steps()) {
      String words = planned && step.open() ? intent(entry, step) : step(entry, step);
      if (!words.isEmpty()) {
        parts.add(words);
      }
    }
    if (parts.isEmpty()) {
      parts.add((planned ? "stay in " : "stays in ") + entry.message().ref().mailbox());
    }
    boolean nothingToUndo =
        entry.decision().kind() == Decision.Kind.UNDO && entry.steps().isEmpty();
    String notes = String.join("; ", entry.decision().notes());
    return nothingToUndo ? notes : String.join(", ", parts) + (notes.isEmpty() ? "" : "; " + notes);
  }

  /** A message by its subject and sender. */
  public static String message(MessageSnapshot message) {
    String subject = message.subject().isEmpty() ? "(no subject)" : "\"" + message.subject() + "\"";
    return message.from().isEmpty() ? subject : subject + " from " + message.from();
  }

  /** Such as {@code 1 message} and {@code 2 messages}. */
  public static String messages(long count) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? "message" : "messages");
  }

  private static String words(Entry entry, Step step, boolean past) {
    Operation operation = step.operation();
    if (operation instanceof Operation.Move move) {
      return (past ? "moved to " : "move to ") + move.to().mailbox();
    } else if (operation instanceof Operation.Copy copy) {
      return (past ? "copied to " : "copy to ") + copy.to().mailbox();
    } else if (operation instanceof Operation.Append append) {
      return (past ? "stored " : "store ")
          + (append.edited() ? "the edited version in " : "what was sent in ")
          + append.to().mailbox();
    } else if (operation instanceof Operation.Flag flag) {
      return flags(flag.add(), flag.remove(), past);
    } else if (operation instanceof Operation.FlagPlaced flag) {
      return flags(flag.add(), flag.remove(), past)
          + " in "
          + ((Operation.Placing) entry.steps().get(flag.step()).operation()).to().mailbox();
    } else if (operation instanceof Operation.Delete delete) {
      return delete.expunge()
          ? (past ? "expunged" : "expunge")
          : (past ? "marked \\Deleted" : "mark \\Deleted");
    } else if (operation instanceof Operation.DropCopy drop) {
      return (past ? "removed the copy in " : "remove the copy in ") + drop.at().mailbox();
    } else if (operation instanceof Operation.Send send) {
      String what = send.action().equals("vacation") ? "vacation reply" : send.action();
      return (past ? "sent the " : "send the ")
          + what
          + (send.recipients().isEmpty() ? "" : " to " + String.join(", ", send.recipients()));
    }
    return "";
  }

  private static String flags(List<String> add, List<String> remove, boolean past) {
    String added = add.isEmpty() ? "" : "set " + String.join(" ", add);
    String removed =
        remove.isEmpty() ? "" : (past ? "cleared " : "clear ") + String.join(" ", remove);
    return added.isEmpty() || removed.isEmpty() ? added + removed : added + " and " + removed;
  }

  private static String stored(String words, Flags flags, @Nullable Message edited) {
    if (edited == null && flags.set().isEmpty()) {
      return words;
    }
    return words
        + (flags.set().isEmpty() ? "" : " [" + String.join(" ", flags.set()) + "]")
        + (edited == null ? "" : " (edited)");
  }
}
