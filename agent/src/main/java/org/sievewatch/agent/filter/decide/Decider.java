package org.sievewatch.agent.filter.decide;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.lists.LearnedLists;
import org.sievewatch.agent.filter.lists.TaughtAddresses;
import org.sievewatch.agent.filter.plan.Envelopes;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.PlannedEntry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NoRoom;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.ProgramHost;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the script on a batch, and plans each message.
 *
 * <p>Every message is first tried on its header alone, and for most that is final. The trial shows
 * which bodies are needed, so they come in one round trip; and a run that asked for marks, learned
 * lists or timers is repeated in order, so that it sees what its batch has changed.
 */
public final class Decider {
  private static final Logger LOG = LoggerFactory.getLogger(Decider.class);

  /** A trial must start no program, since the run is repeated. */
  private static final ProgramHost AFTER_THE_TRIAL =
      request -> {
        throw new Identity.BodyNeeded();
      };

  /** A message that the script is to run on. */
  public record Selected(Candidate candidate, MessageSelector.Treatment.Run terms) {}

  private final AccountContext context;
  private final ScriptSupport support;
  private final PlanSink sink;
  private final Program program;

  /** False where the script for a message is known only once its history is. */
  private final boolean triesEarly;

  private final boolean pipesOldMail;
  private final Predicate<Outcome> accepts;

  private final AccountFolders folders;
  private final VisibleMarks marks;
  private final Envelopes envelopes;
  private final EntryPlanner.Shared planning;
  private final LearnedLists lists;
  private final Set<Long> waiting = new HashSet<>();
  private final Set<Long> passedOver = new HashSet<>();
  private final Map<Long, String> withoutRoom = new HashMap<>();
  private final @Nullable DailyBudget budget;
  private boolean askedForMarks;

  public Decider(
      AccountContext context,
      ScriptSupport support,
      LearnedLists lists,
      Program program,
      AccountFolders folders,
      PlanSink sink,
      MessageSelector selector) {
    this.triesEarly = !selector.picksScripts();
    this.pipesOldMail = selector.pipesOldMail();
    this.budget =
        selector.keepsToDailyLimits() && context.limits().isPresent()
            ? new DailyBudget(context.limits().get(), context.account())
            : null;
    this.accepts = selector::accepts;
    this.support = support;
    this.sink = sink;
    this.lists = lists;
    this.context = context;
    this.program = program;
    this.folders = folders;
    this.marks = new VisibleMarks(context);
    this.envelopes = Envelopes.of(context.account());
    this.planning =
        new EntryPlanner.Shared(
            context, support.composer(), folders, marks, envelopes, sink, pipesOldMail);
  }

  /** The header fields to fetch; null for all. */
  public @Nullable Set<String> fields() {
    Optional<Set<String>> read =
        program.headers(
            new AccountView(
                context,
                support.lists(),
                folders,
                FolderNames.INBOX,
                List.of(),
                key -> false,
                new MessageView(context, lists, MessageHistory.NONE, null),
                AFTER_THE_TRIAL));
    if (read.isEmpty() || context.account().quirks().wholeHeader()) {
      return null;
    }
    Set<String> fields = new TreeSet<>(read.get());
    fields.addAll(Identity.FIELDS);

    fields.addAll(TaughtAddresses.fields(context.account().steering()));
    if (program.readsEnvelope()) {
      fields.addAll(envelopes.fields());
      fields.addAll(support.composer().headers());
    }
    return fields;
  }

  /** The decision for each UID. A message whose body could not be read has none. */
  public Map<Long, PlannedEntry> decide(
      MailboxReader mailbox, List<Selected> batch, PlanSink.Turn turn) {
    marks.refresh(sink.unconfirmedMarks());
    waiting.clear();
    passedOver.clear();
    withoutRoom.clear();
    Map<Long, PlannedEntry> decided = new HashMap<>();
    try (BodyDownloads bodies = new BodyDownloads(mailbox, context.account().quirks(), budget)) {
      List<Optional<Outcome>> trials = new ArrayList<>(batch.size());
      for (Selected message : batch) {
        trials.add(trial(message, bodies));
      }

      for (int index = 0; index < batch.size(); index++) {
        Selected message = batch.get(index);
        if (limitReached().isPresent()) {
          waiting.add(message.candidate().fetched().uid());
          continue;
        }
        try (ScriptPrograms programs =
            new ScriptPrograms(context.account(), support.programs(), !sink.needsContent())) {
          PlannedEntry one = decide(message, trials.get(index), bodies, programs, turn);
          if (one == null) {
            passedOver.add(message.candidate().fetched().uid());
            continue;
          }
          if (budget != null && sink.needsContent()) {
            budget.reserve(one.entry(), message.candidate().fetched().size());
          }
          marks.planned(one.entry());
          decided.put(message.candidate().fetched().uid(), one);
        } catch (LearnedLists.ListUnavailable behind) {
          waiting.add(message.candidate().fetched().uid());
        } catch (NoRoom full) {
          withoutRoom.put(message.candidate().fetched().uid(), String.valueOf(full.getMessage()));
        } catch (Unavailable unread) {
          if (unread.getCause() instanceof Failure failure) {
            throw failure;
          }
          if (limitReached().isPresent()) {
            waiting.add(message.candidate().fetched().uid());
          }
          LOG.debug("UID {} is set aside", message.candidate().fetched().uid(), unread);
        }
      }
    }
    turn.mark(folders.takeGrants());
    return decided;
  }

  /** Call this before each batch. It says why a daily limit lets no further one begin. */
  public Optional<String> nextBatch() {
    return budget == null ? Optional.empty() : budget.nextBatch();
  }

  /** Why a daily limit has cut the last batch short, if one has. */
  public Optional<String> limitReached() {
    return budget == null ? Optional.empty() : budget.reached();
  }

  /** The UIDs of the last batch that wait for a list that is behind, or for a daily limit. */
  public Set<Long> waiting() {
    return waiting;
  }

  /** The UIDs of the last batch whose decision the selector has not accepted. */
  public Set<Long> passedOver() {
    return passedOver;
  }

  /** Why a message of the last batch has no decision, if the cause is on this machine. */
  public Optional<String> localTrouble(long uid) {
    return Optional.ofNullable(withoutRoom.get(uid));
  }

  /** The outcome, if the header alone settles it. */
  private Optional<Outcome> trial(Selected message, BodyDownloads bodies) {
    FetchedMessage fetched = message.candidate().fetched();
    Candidate.Trial trial = message.candidate().trial();
    if (!trial.made()) {
      trial = tryOn(message.candidate(), Identity.header(fetched), message.terms().event());
    }
    if (trial.equals(Candidate.Trial.WAITS)) {
      return Optional.empty();
    }
    Outcome outcome = trial.outcome();
    if (outcome == null) {
      bodies.expectSome(fetched, outline -> suffices(message, outline));
      return Optional.empty();
    }
    if (needsAll(message, outcome)) {
      bodies.expect(fetched);
      return Optional.empty();
    }
    return trial.provisional() ? Optional.empty() : Optional.of(outcome);
  }

  /** Whether the script gets by with what this message has. The run that counts comes later. */
  private boolean suffices(Selected message, Message outline) {
    Candidate.Trial trial = tryOn(message.candidate(), outline, message.terms().event());
    Outcome outcome = trial.outcome();
    return outcome == null ? trial.equals(Candidate.Trial.WAITS) : !needsAll(message, outcome);
  }

  private boolean needsAll(Selected message, Outcome outcome) {
    return sink.needsContent() && storesContent(outcome, message.terms().sends() || pipesOldMail);
  }

  /** Runs the script as far as the header takes it. */
  public Candidate tryOnHeader(Candidate candidate, Message header) {
    return triesEarly ? candidate.tried(tryOn(candidate, header, null)) : candidate;
  }

  private Candidate.Trial tryOn(
      Candidate candidate, Message message, MessageSelector.Treatment.@Nullable Event event) {
    askedForMarks = false;
    MessageView own = new MessageView(context, lists, candidate.history(), event);
    try {
      Outcome outcome =
          script(event)
              .run(
                  message,
                  envelope(script(event), message),
                  view(
                      candidate,
                      own,
                      key -> {
                        askedForMarks = true;
                        return false;
                      },
                      AFTER_THE_TRIAL));
      return new Candidate.Trial(true, outcome, askedForMarks || own.asked());
    } catch (Identity.BodyNeeded needed) {
      return Candidate.Trial.NEEDS_BODY;
    } catch (LearnedLists.ListUnavailable behind) {
      return Candidate.Trial.WAITS;
    }
  }

  private Envelope envelope(Program script, Message message) {
    return script.readsEnvelope() ? envelopes.read(message) : new Envelope(null, null);
  }

  private Program script(MessageSelector.Treatment.@Nullable Event event) {
    return event == null ? program : event.script();
  }

  private AccountView view(
      Candidate candidate, MessageView own, Predicate<String> marked, ProgramHost programs) {
    return new AccountView(
        context,
        support.lists(),
        folders,
        candidate.snapshot().ref().mailbox(),
        candidate.fetched().flags(),
        marked,
        own,
        programs);
  }

  private static boolean storesContent(Outcome outcome, boolean sends) {
    for (Action action : outcome.actions()) {
      if ((action instanceof Action.Keep keep && keep.edited() != null)
          || (action instanceof Action.FileInto fileInto && fileInto.edited() != null)
          || (action instanceof Action.Snooze snooze && snooze.edited() != null)
          || (action instanceof Action.FileIntoAccount file && file.edited() != null)
          || action instanceof Action.Save
          || (sends && action.kind().forwards())) {
        return true;
      }
    }
    return false;
  }

  private @Nullable PlannedEntry decide(
      Selected selected,
      Optional<Outcome> trial,
      BodyDownloads bodies,
      ScriptPrograms programs,
      PlanSink.Turn turn) {
    Candidate candidate = selected.candidate();
    Run only = selected.terms().ownMarks() ? turn.run() : null;
    Message message = bodies.message(candidate.fetched());
    MessageView own =
        new MessageView(context, lists, candidate.history(), selected.terms().event());
    Outcome outcome =
        trial.orElseGet(
            () ->
                script(selected.terms().event())
                    .run(
                        message,
                        envelope(script(selected.terms().event()), message),
                        view(
                            candidate,
                            own,
                            key -> marks.has(VisibleMarks.key(key, only)),
                            programs)));
    if (!accepts.test(outcome)) {
      return null;
    }
    EntryPlanner planner = new EntryPlanner(planning, selected, own, outcome, turn);
    return programs.notStarted().map(planner::unknown).orElseGet(() -> planner.plan(message, only));
  }
}
