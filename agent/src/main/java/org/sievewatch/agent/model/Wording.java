package org.sievewatch.agent.model;

import java.time.Duration;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.sievewatch.config.Durations;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.Wake;

/** Actions, steps and notes in words. Each is one line, whatever a sender has written. */
public final class Wording {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

  private Wording() {}

  /** An action as a script would name it, such as {@code fileinto Lists/dev}. */
  public static String action(ChosenAction action) {
    return action.kind().word()
        + (action.target().isEmpty() ? "" : " " + action.target())
        + (action.flags().isEmpty() ? "" : " [" + String.join(" ", action.flags()) + "]")
        + (action.edited() ? " (edited)" : "");
  }

  public static String note(Note note) {
    String text = SafeText.line(note.kind().wording.formatted(note.values().toArray()));
    return note.reason() == null ? text : text + "; " + note(note.reason());
  }

  /** What a step is to do, such as {@code move to Lists/dev}; empty for mere bookkeeping. */
  public static String intent(Entry entry, Step step) {
    return SafeText.line(words(entry, step, false));
  }

  /** How far a step has come, such as {@code moved to Lists/dev}; empty for mere bookkeeping. */
  public static String step(Entry entry, Step step) {
    String words = SafeText.line(words(entry, step, step.done()));
    if (words.isEmpty()) {
      return words;
    }
    String why = step.note().isNone() ? "" : " (" + note(step.note()) + ")";
    return switch (step.progress()) {
      case DONE -> words + why;
      case PLANNED, SENDING, WAITING -> "yet to " + words + why;
      case SKIPPED -> "did not " + words + why;
      case FAILED -> "could not " + words + why;
      case IN_DOUBT -> "tried to " + words + why;
    };
  }

  /**
   * Like {@link #intent} or {@link #step}, in words that many messages share: each expiry has a
   * time of its own, and each file a name.
   */
  public static String shared(Entry entry, Step step, boolean planned) {
    if (step.operation() instanceof Operation.SetTimer timer
        && timer.wake() == null
        && timer.due().toInstant().isAfter(entry.at())) {
      Duration after = Duration.between(entry.message().received(), timer.due().toInstant());
      return (planned ? "expire " : "expires ")
          + Durations.format(after.truncatedTo(ChronoUnit.SECONDS))
          + " after it arrived";
    }
    if (step.operation() instanceof Operation.Save save && (planned || step.done())) {
      return (planned ? "save files in " : "saved files in ") + save.directory();
    }
    return planned ? intent(entry, step) : step(entry, step);
  }

  /** All that became of a message, or with {@code planned} all that would, on one line. */
  public static String result(Entry entry, boolean planned) {
    List<String> parts = new ArrayList<>();
    List<String> newFolders = new ArrayList<>();
    Set<Note> unsaved = new HashSet<>(0);
    for (Step step : entry.steps()) {
      String words = planned && step.open() ? intent(entry, step) : step(entry, step);
      boolean repeats =
          step.operation() instanceof Operation.Save
              ? !step.note().isNone() && !unsaved.add(step.note())
              : step.operation() instanceof Operation.SetTimer && parts.contains(words);
      if (!words.isEmpty() && !repeats) {
        parts.add(words);
      }
    }
    if (parts.isEmpty()
        && !entry.sawMessage()
        && entry.steps().stream()
            .anyMatch(step -> step.operation() instanceof Operation.EndTimer)) {
      parts.add(planned ? "drop its timer" : "dropped its timer");
    }
    entry
        .newFolders()
        .forEach(
            folder ->
                newFolders.add(
                    SafeText.line(folder)
                        + (planned ? " would be a new folder" : " is a new folder")));
    if (parts.isEmpty()) {
      boolean onlySeen = entry.decision().kind() == Decision.Kind.SEEN;
      parts.add(
          (onlySeen ? "was seen in " : planned ? "stay in " : "stays in ")
              + entry.message().ref().mailbox());
    }
    boolean nothingToUndo =
        entry.decision().kind() == Decision.Kind.UNDO && entry.steps().isEmpty();
    String notes =
        String.join(
            "; ",
            Stream.concat(
                    newFolders.stream(),
                    entry.decision().notes().stream()
                        .filter(note -> !ListMember.isReason(note))
                        .map(Wording::note))
                .toList());
    return nothingToUndo ? notes : String.join(", ", parts) + (notes.isEmpty() ? "" : "; " + notes);
  }

  /** What made a test hold, such as {@code matched "Your bill", by the key "bill"}. */
  public static String match(Reason reason) {
    return "matched \""
        + reason.matched()
        + "\""
        + (reason.key().isEmpty() ? "" : ", by the key \"" + reason.key() + "\"");
  }

  /** A message by its subject and sender. */
  public static String message(MessageSnapshot message) {
    String subject = message.subject().isEmpty() ? "(no subject)" : "\"" + message.subject() + "\"";
    return SafeText.line(message.from().isEmpty() ? subject : subject + " from " + message.from());
  }

  /** Such as {@code Bills of the account archive}. */
  public static String inAccount(String folder, String account) {
    return folder + " of the account " + account;
  }

  /** Such as {@code 1 message} and {@code 2 messages}. */
  public static String messages(long count) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? "message" : "messages");
  }

  private static String words(Entry entry, Step step, boolean past) {
    Operation operation = step.operation();
    return switch (operation.kind()) {
      case MOVE -> (past ? "moved to " : "move to ") + ((Operation.Move) operation).to().mailbox();
      case COPY -> (past ? "copied to " : "copy to ") + ((Operation.Copy) operation).to().mailbox();
      case APPEND -> {
        Operation.Append append = (Operation.Append) operation;
        yield (past ? "stored " : "store ")
            + (append.edited() ? "the edited version in " : "what was sent in ")
            + append.to().mailbox();
      }
      case FLAG -> {
        Operation.Flag flag = (Operation.Flag) operation;
        yield flags(flag.add(), flag.remove(), past);
      }
      case FLAG_PLACED -> {
        Operation.FlagPlaced flag = (Operation.FlagPlaced) operation;
        yield flags(flag.add(), flag.remove(), past) + " in " + entry.folderOf(flag);
      }
      case DELETE ->
          ((Operation.Delete) operation).expunge()
              ? (past ? "expunged" : "expunge")
              : (past ? "marked \\Deleted" : "mark \\Deleted");
      case DROP_COPY ->
          (past ? "removed the copy in " : "remove the copy in ")
              + ((Operation.DropCopy) operation).at().mailbox();
      case SEND -> {
        Operation.Send send = (Operation.Send) operation;
        yield (past ? "sent the " : "send the ")
            + (send.action() == Action.Kind.VACATION ? "vacation reply" : send.action().word())
            + (send.recipients().isEmpty() ? "" : " to " + String.join(", ", send.recipients()));
      }
      case PIPE -> (past ? "piped to " : "pipe to ") + ((Operation.Pipe) operation).program();
      case POST ->
          (past ? "posted to the webhook " : "post to the webhook ")
              + ((Operation.Post) operation).webhook();
      case SAVE -> {
        Operation.Save save = (Operation.Save) operation;
        yield (past ? "saved " : "save ") + save.path() + " in " + save.directory();
      }
      case COPY_TO_ACCOUNT -> {
        Operation.CopyToAccount copy = (Operation.CopyToAccount) operation;
        yield (past ? "stored " : "store ")
            + (copy.payload().isEmpty() ? "in " : "the edited version in ")
            + inAccount(copy.mailbox(), copy.account());
      }
      case DROP_FROM_ACCOUNT ->
          (past ? "removed the copy in the account " : "remove the copy in the account ")
              + ((Operation.DropFromAccount) operation).account();
      case SET_TIMER -> timer(entry, (Operation.SetTimer) operation, past);
      case REMEMBER, END_TIMER -> "";
    };
  }

  private static String timer(Entry entry, Operation.SetTimer timer, boolean past) {
    Wake wake = timer.wake();
    return (wake == null
            ? (past ? "expires" : "expire")
            : (past ? "wakes in " : "wake in ") + wake.destination().name())
        + (timer.due().toInstant().isAfter(entry.at())
            ? " on " + TIME.format(timer.due())
            : " at once");
  }

  private static String flags(List<String> add, List<String> remove, boolean past) {
    String added = add.isEmpty() ? "" : "set " + String.join(" ", add);
    String removed =
        remove.isEmpty() ? "" : (past ? "cleared " : "clear ") + String.join(" ", remove);
    return added.isEmpty() || removed.isEmpty() ? added + removed : added + " and " + removed;
  }
}
