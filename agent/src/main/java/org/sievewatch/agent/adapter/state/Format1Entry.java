package org.sievewatch.agent.adapter.state;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reason;

/** Reads an entry as 1.0.0 stored it: three JSON objects, with actions and notes as sentences. */
final class Format1Entry {
  static final String SELECT = "SELECT id, run, steps, facts, texts FROM entry e";

  private static final Pattern STORING =
      Pattern.compile(
          "(keep|fileinto)(?: (.*?))??(?: \\[([^\\]]+)])?( \\(edited\\))?", Pattern.DOTALL);
  private static final Pattern OTHER =
      Pattern.compile("(discard|reject|redirect|vacation|notify)(?: (.*))?", Pattern.DOTALL);

  private Format1Entry() {}

  /** Reads a row of {@link #SELECT}. */
  static Entry read(ResultSet row) throws SQLException {
    long id = row.getLong(1);
    long run = row.getLong(2);
    JsonIn steps = JsonIn.decode(row.getString(3), in -> in);
    JsonIn texts = JsonIn.decode(row.getString(5), in -> in);
    return JsonIn.decode(
        row.getString(4),
        facts ->
            new Entry(
                id,
                new Run(run, Run.Kind.valueOf(facts.text("run"))),
                facts.time("at"),
                snapshot(facts, texts),
                decision(facts, texts),
                steps.objects("steps", Format1Entry::step),
                steps.flag("recheck") ? Set.of(Entry.FollowUp.RECHECK) : Set.of()));
  }

  private static MessageSnapshot snapshot(JsonIn facts, JsonIn texts) {
    return new MessageSnapshot(
        facts.text("identity"),
        ref(facts.object("spot")),
        facts.number("uidNext"),
        facts.time("received"),
        facts.texts("flags"),
        texts.text("messageId"),
        texts.text("from"),
        texts.text("subject"));
  }

  private static Decision decision(JsonIn facts, JsonIn texts) {
    List<ChosenAction> actions = new ArrayList<>();
    List<Note> notes = new ArrayList<>();
    texts.texts("notes").forEach(text -> notes.add(Note.Kind.TEXT.of(text)));
    for (String words : texts.texts("actions")) {
      // Words that name no action are kept as a note, so that nothing is lost.
      action(words).ifPresentOrElse(actions::add, () -> notes.add(Note.Kind.TEXT.of(words)));
    }
    return new Decision(
        Decision.Kind.valueOf(facts.text("decision")),
        List.copyOf(actions),
        texts.objects(
            "reasons",
            in ->
                new Reason(
                    in.text("file"),
                    (int) in.number("line"),
                    in.text("source"),
                    in.text("matched"))),
        List.copyOf(notes),
        facts.texts("duplicateOf"),
        facts.number("undoes"));
  }

  /** A folder named "a [b]" reads as "a" with a flag, which is shown in the same words. */
  static Optional<ChosenAction> action(String words) {
    Matcher storing = STORING.matcher(words);
    if (storing.matches()) {
      String flags = storing.group(3);
      return Optional.of(
          new ChosenAction(
              kind(storing.group(1)),
              Objects.requireNonNullElse(storing.group(2), ""),
              flags == null ? List.of() : List.of(flags.split(" ", -1)),
              storing.group(4) != null));
    }
    Matcher other = OTHER.matcher(words);
    return other.matches()
        ? Optional.of(
            ChosenAction.plain(
                kind(other.group(1)), Objects.requireNonNullElse(other.group(2), "")))
        : Optional.empty();
  }

  private static Action.Kind kind(String word) {
    return Action.Kind.valueOf(word.toUpperCase(Locale.ROOT));
  }

  private static Step step(JsonIn in) {
    return new Step(
        operation(in),
        in.indexes("after"),
        Step.Progress.valueOf(in.text("progress")),
        in.number("placedUid"),
        note(in.text("note")));
  }

  /**
   * An undo that was refused in part can be finished only if its blocked steps are known as such.
   */
  private static Note note(String words) {
    return switch (words) {
      case "" -> Note.NONE;
      case "an earlier step did not succeed" -> Note.Kind.EARLIER_STEP_FAILED.of();
      case "the copy that was to stay is not safe" -> Note.Kind.FIRST_COPY_UNSAFE.of();
      default -> Note.Kind.TEXT.of(words);
    };
  }

  private static Operation operation(JsonIn in) {
    return switch (in.text("do")) {
      case "move" -> new Operation.Move(ref(in.object("from")), target(in.object("to")));
      case "copy" -> new Operation.Copy(ref(in.object("from")), target(in.object("to")));
      case "append" ->
          new Operation.Append(
              target(in.object("to")),
              in.text("payload"),
              in.text("fingerprint"),
              in.texts("flags"),
              in.time("received"),
              in.flag("edited"));
      case "flag" -> new Operation.Flag(ref(in.object("at")), in.texts("add"), in.texts("remove"));
      case "flagPlaced" ->
          new Operation.FlagPlaced((int) in.number("step"), in.texts("add"), in.texts("remove"));
      case "delete" -> new Operation.Delete(ref(in.object("at")), in.flag("expunge"));
      case "dropCopy" -> new Operation.DropCopy(ref(in.object("at")), ref(in.object("keeper")));
      case "send" ->
          new Operation.Send(
              kind(in.text("action")),
              in.text("sender"),
              in.texts("recipients"),
              in.text("payload"));
      case "remember" -> new Operation.Remember(in.text("key"), in.time("expires"));
      default -> throw new IllegalArgumentException("unknown operation " + in.text("do"));
    };
  }

  private static MessageRef ref(JsonIn in) {
    return new MessageRef(in.text("mailbox"), in.number("validity"), in.number("uid"));
  }

  private static Target target(JsonIn in) {
    return new Target(in.text("mailbox"), in.number("validity"), in.number("uidNext"));
  }
}
