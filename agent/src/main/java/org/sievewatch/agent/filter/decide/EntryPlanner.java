package org.sievewatch.agent.filter.decide;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.Envelopes;
import org.sievewatch.agent.filter.plan.Plan;
import org.sievewatch.agent.filter.plan.Planner;
import org.sievewatch.agent.filter.plan.TimerPlanner;
import org.sievewatch.agent.filter.report.EntryProblems;
import org.sievewatch.agent.filter.scripts.ConfiguredNames;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.PlannedEntry;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.ScriptError;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.MessageSource;
import org.sievewatch.engine.runtime.Fault;

/** Turns what a script has decided for one message into its entry. */
final class EntryPlanner {
  private static final int MOST_LOGGED = 20;

  /** What is the same for every message of a pass. */
  record Shared(
      AccountContext context,
      Composer composer,
      AccountFolders folders,
      VisibleMarks marks,
      Envelopes envelopes,
      PlanSink sink,
      boolean pipesOldMail) {}

  private final Shared shared;
  private final Decider.Selected selected;
  private final MessageView own;
  private final Outcome outcome;
  private final PlanSink.Turn turn;

  EntryPlanner(
      Shared shared,
      Decider.Selected selected,
      MessageView own,
      Outcome outcome,
      PlanSink.Turn turn) {
    this.shared = shared;
    this.selected = selected;
    this.own = own;
    this.outcome = outcome;
    this.turn = turn;
  }

  /** For a preview, in which the script has reached a program that is not started there. */
  PlannedEntry unknown(String program) {
    List<Note> notes = notes(List.of(Note.Kind.PROGRAM_NOT_STARTED.of(program)));
    return entry(
        new Decision(Decision.Kind.FILTERED, List.of(), List.of(), notes, List.of(), 0), List.of());
  }

  /** {@code only} is the run whose marks alone count, if any. */
  PlannedEntry plan(Message message, @Nullable Run only) {
    ScriptError error = outcome.error();
    if (error != null) {
      return failed(error.place().toString(), error.text());
    }
    for (Action action : outcome.actions()) {
      Optional<Fault> missing = ConfiguredNames.lacks(shared.context().account(), action);
      if (missing.isPresent()) {
        return failed(lastLine(), missing.get().text() + "; " + missing.get().fix());
      }
    }
    Plan plan;
    try {
      plan = steps(message, only);
      plan.payloads().forEach(turn::keep);
    } catch (BadFolder | LimitExceeded refused) {
      return failed(lastLine(), String.valueOf(refused.getMessage()));
    }
    List<ChosenAction> actions = new ArrayList<>(outcome.actions().size());
    boolean discards = false;
    for (Action action : outcome.actions()) {
      actions.add(ChosenAction.of(action));
      discards |= action instanceof Action.Discard;
    }
    List<String> firstCopies =
        discards
            ? outcome.duplicateOf().stream().map(key -> VisibleMarks.key(key, only)).toList()
            : List.of();
    return entry(
        new Decision(
            Decision.Kind.FILTERED,
            actions,
            outcome.reasons(),
            notes(plan.notes()),
            firstCopies,
            0),
        plan.steps());
  }

  private Plan steps(Message message, @Nullable Run only) {
    Supplier<Envelope> envelope = () -> shared.envelopes().read(message);
    Function<Action.Sending, Composer.Draft> drafts =
        action -> {
          boolean whole = action.kind().forwards() && shared.sink().needsContent();
          return shared
              .composer()
              .compose(action, whole ? withWholeHeader(message) : message, envelope.get());
        };
    return TimerPlanner.plan(
        shared.folders(),
        new Planner.Case(
            selected.candidate().snapshot(),
            selected.candidate().history(),
            outcome,
            selected.terms().sends() ? drafts : null,
            mark -> shared.marks().stored(mark, only),
            new Planner.Terms(
                message,
                envelope,
                shared.context().account().outlets(),
                turn.run().kind(),
                own.triggered(),
                shared.pipesOldMail())),
        shared.context().account().steering(),
        own::timers,
        shared.context().clock().getZone());
  }

  private String lastLine() {
    List<Reason> reasons = outcome.reasons();
    Reason last = reasons.isEmpty() ? null : reasons.get(reasons.size() - 1);
    return last == null ? "the script" : last.file() + ":" + last.line();
  }

  /** What the script logged stays with its message, where the log and {@code why} show it. */
  private List<Note> notes(List<Note> ours) {
    return own.withNotes(
        outcome.logged().isEmpty()
            ? ours
            : Stream.concat(
                    ours.stream(),
                    outcome.logged().stream().limit(MOST_LOGGED).map(Note.Kind.SCRIPT_LOG::of))
                .toList());
  }

  private static Message withWholeHeader(Message message) {
    byte[] header = message.fullHeader().octets().toBytes();
    return Message.of(
        new MessageSource() {
          @Override
          public byte[] header() {
            return header;
          }

          @Override
          public long size() {
            return message.size();
          }

          @Override
          public InputStream open() throws IOException {
            return message.open();
          }
        });
  }

  private PlannedEntry failed(String place, String text) {
    List<Note> notes = notes(List.of(Note.Kind.SCRIPT_ERROR.of(place, text)));
    PlannedEntry failed =
        entry(
            new Decision(
                Decision.Kind.ERROR,
                List.of(ChosenAction.KEEP),
                outcome.reasons(),
                notes,
                List.of(),
                0),
            List.of());
    EntryProblems.addError(failed.entry(), shared.sink().reportBuilder());
    return failed;
  }

  private PlannedEntry entry(Decision decision, List<Step> steps) {
    return new PlannedEntry(
        Entry.planned(turn.run(), turn.at(), selected.candidate().snapshot(), decision, steps),
        outcome);
  }
}
