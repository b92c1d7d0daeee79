package org.sievewatch.agent.filter.execute;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.StepProblem;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.engine.action.Mark;

/**
 * Carries out the open steps of some entries. Recovery is this same code; it never runs a script
 * again.
 *
 * <p>A step is durable as PLANNED before anything is done for it, and its result is recorded after
 * its phase. So what a crash leaves behind means:
 *
 * <ul>
 *   <li>PLANNED: perhaps done, half done or about to be done by a server that still holds the
 *       command. A copy, move or append is looked for before it is repeated; flags, files and
 *       deletions are safe to repeat; a send has not left.
 *   <li>WAITING: refused, with an answer. It is written back to PLANNED before the next try.
 *   <li>SENDING: the final dot or the post may have left, or the program have started, so it is
 *       never tried again.
 * </ul>
 *
 * <p>A step runs only after those that it names have succeeded, and whatever takes a message away
 * names every step that stores or forwards it. That is why no failure loses mail.
 */
public final class Executor {
  /** How long a refusal for now is tried again. */
  public static final Duration RETRY_PERIOD = Duration.ofDays(3);

  /** How long a server may take to finish a command whose connection has died. */
  static final Duration LATE = Duration.ofSeconds(1);

  /**
   * What an executor works with.
   *
   * @param sends false to leave sends as they are
   */
  public record Resources(
      FolderSession<MailSession> connection,
      JournalReader journal,
      Journal.Writer writer,
      Exits exits,
      boolean sends,
      Clock clock,
      Sleeper sleeper) {}

  /**
   * The order in which steps are carried out. Whatever takes a message away comes after the rest.
   */
  private enum Phase {
    STORE,
    COPY_TO_ACCOUNT,
    SAVE,
    SEND,
    DROP_COPY,
    DROP_FROM_ACCOUNT,
    FLAG,
    MOVE,
    DELETE,
    FLAG_PLACED,
    REMEMBER;

    static Phase of(Operation operation) {
      return switch (operation.kind()) {
        case COPY, APPEND -> STORE;
        case SEND, PIPE, POST -> SEND;
        case SAVE -> SAVE;
        case COPY_TO_ACCOUNT -> COPY_TO_ACCOUNT;
        case DROP_FROM_ACCOUNT -> DROP_FROM_ACCOUNT;
        case DROP_COPY -> DROP_COPY;
        case FLAG -> FLAG;
        case MOVE -> MOVE;
        case DELETE -> DELETE;
        case FLAG_PLACED -> FLAG_PLACED;
        case REMEMBER, SET_TIMER, END_TIMER -> REMEMBER;
      };
    }
  }

  private final Resources resources;
  private final StepTracker tracker;
  private final DoubtResolver doubtResolver;
  private final Transfers transfers;
  private final SourceCheck sources;
  private final Removals removals;
  private final Flagging flagging;
  private final List<Task> surplus = new ArrayList<>();
  private @Nullable Map<String, Long> promised;

  /** Reads the answers to the commands that {@link #start} has left with the server. */
  private @Nullable Runnable awaitAnswers;

  /** {@code fresh} entries were planned on this connection just now; others may have been begun. */
  public Executor(Resources resources, List<Entry> entries, boolean fresh) {
    this.resources = resources;
    FolderSession<MailSession> connection = resources.connection();
    tracker = new StepTracker(entries, fresh, resources.writer());
    sources = new SourceCheck(connection);
    removals = new Removals(connection, tracker, sources);
    flagging = new Flagging(connection, tracker, sources);
    doubtResolver = new DoubtResolver(connection, resources.journal(), tracker, sources, removals);
    transfers =
        new Transfers(connection, resources.journal(), tracker, sources, doubtResolver, removals);
  }

  /**
   * Begins to give every open step one turn. It returns as soon as the server has copies or moves
   * to work on, so that the caller can use the wait. What it has recorded before it throws stays
   * true.
   */
  public void start() {
    reportSurplusCopies();
    for (Task task : tracker.take(task -> task.step().progress() == Step.Progress.SENDING)) {
      task.set(Step.Progress.IN_DOUBT, Note.Kind.STOPPED_BEFORE_ANSWER.of());
    }
    if (tracker.tasks().stream()
        .anyMatch(
            task ->
                task.suspect()
                    && task.step().progress() == Step.Progress.PLANNED
                    && task.operation() instanceof Operation.Placing
                    && readiness(task) == Readiness.READY)) {
      resources.sleeper().sleep(LATE);
    }
    carryOut(true);
  }

  /**
   * Gives the remaining steps their turn. The open folder must not have changed since {@link
   * #start}.
   */
  public void finish() {
    if (awaitAnswers != null) {
      awaitAnswers.run();
      awaitAnswers = null;
      carryOut(false);
    }
  }

  private void carryOut(boolean untilFirstWait) {
    for (boolean progress = true; progress; ) {
      progress = cancelBlocked();
      for (Phase phase : Phase.values()) {
        List<Task> due = due(phase);
        if (due.isEmpty()) {
          continue;
        }
        Runnable rest = begin(phase, due);
        Runnable end =
            () -> {
              rest.run();
              due.forEach(this::giveUpInTime);
              tracker.write();
            };
        if (untilFirstWait && (phase == Phase.STORE || phase == Phase.MOVE)) {
          awaitAnswers = end;
          return;
        }
        end.run();
        progress = true;
      }
    }
    tracker.write();
  }

  private List<Task> due(Phase phase) {
    return tracker.take(
        task ->
            Phase.of(task.operation()) == phase
                // The only sends of an apply are the pipes that it was asked for.
                && (phase != Phase.SEND
                    || resources.sends()
                    || task.entry().run().kind() == Run.Kind.APPLY)
                && readiness(task) == Readiness.READY);
  }

  /** Returns what is left to do for the phase. */
  private Runnable begin(Phase phase, List<Task> due) {
    return switch (phase) {
      case STORE, MOVE -> transfers.begin(due);
      case COPY_TO_ACCOUNT -> () -> new AccountCopies(resources, tracker, sources).copy(due);
      case DROP_FROM_ACCOUNT ->
          () -> new AccountCopyRemovals(resources, tracker, removals).drop(due);
      case SAVE -> () -> save(due);
      case SEND -> () -> new Sender(resources, tracker).send(due);
      case DROP_COPY -> () -> removals.dropCopies(due);
      case FLAG -> () -> flagging.flagSources(due);
      case DELETE -> () -> removals.delete(due);
      case FLAG_PLACED -> () -> flagging.flagPlaced(due);
      case REMEMBER -> () -> remember(due);
    };
  }

  /** Saving is safe to repeat. */
  private void save(List<Task> due) {
    tracker.announce(due);
    for (Task task : due) {
      Operation.Save save = (Operation.Save) task.operation();
      try {
        String name =
            resources
                .exits()
                .directories()
                .save(
                    save.directory(),
                    save.subfolder(),
                    save.name(),
                    resources.journal().payload(save.payload()));
        task.set(
            task.step()
                .doing(
                    new Operation.Save(
                        save.directory(), save.subfolder(), save.name(), name, save.payload())));
        task.done();
      } catch (IOException unsaved) {
        task.set(
            Step.Progress.WAITING, Note.Kind.NOT_SAVED.of(String.valueOf(unsaved.getMessage())));
      }
    }
  }

  /** The entries that are new or have come further, as they stand. */
  public List<Entry> advanced() {
    return tracker.advanced();
  }

  /** What the user must be told of the steps that have had their turn. */
  public List<StepProblem> stepProblems() {
    List<StepProblem> stepProblems = new ArrayList<>();
    surplus.forEach(task -> stepProblems.add(new StepProblem(task.entry(), task.step())));
    for (Task task : tracker.attempted()) {
      if (StepProblem.is(task.step())) {
        stepProblems.add(new StepProblem(task.entry(), task.step()));
      }
    }
    return stepProblems;
  }

  private enum Readiness {
    READY,
    EARLY,
    BLOCKED
  }

  private Readiness readiness(Task task) {
    Entry entry = task.entry();
    Operation operation = task.operation();
    boolean early = false;
    for (int index : task.step().after()) {
      Step earlier = entry.steps().get(index);
      // Flags and spare copies only keep their order; and a reply that may have left must not be
      // sent again.
      boolean harmless =
          operation instanceof Operation.Flag
              || earlier.operation() instanceof Operation.DropCopy
              || earlier.operation() instanceof Operation.DropFromAccount
              || (operation instanceof Operation.Remember
                  && earlier.progress() == Step.Progress.IN_DOUBT);
      if (earlier.open()) {
        early = true;
      } else if (!earlier.done() && !harmless) {
        return Readiness.BLOCKED;
      }
    }
    if (early) {
      return Readiness.EARLY;
    }
    return operation instanceof Operation.Move || operation instanceof Operation.Delete
        ? firstCopies(entry)
        : Readiness.READY;
  }

  /**
   * A duplicate is discarded only once its first copy is safe, which is when that one's mark is
   * confirmed.
   */
  private Readiness firstCopies(Entry duplicate) {
    for (String key : duplicate.decision().duplicateOf()) {
      if (!resources.journal().marked(key, duplicate.at())) {
        boolean coming = promised().getOrDefault(key, Long.MAX_VALUE) < duplicate.id();
        return coming ? Readiness.EARLY : Readiness.BLOCKED;
      }
    }
    return Readiness.READY;
  }

  /** For each mark that an open step is yet to confirm, the first entry with such a step. */
  private Map<String, Long> promised() {
    if (promised == null) {
      Map<String, Long> first = new HashMap<>();
      resources
          .journal()
          .forEach(
              Backlog.WITH_MARKS,
              entry -> entry.pendingMarks().forEach(key -> first.putIfAbsent(key, entry.id())));
      promised = first;
    }
    return promised;
  }

  private boolean cancelBlocked() {
    promised = null;
    List<Task> blocked = tracker.take(task -> readiness(task) == Readiness.BLOCKED);
    for (Task task : blocked) {
      boolean duplicate = task.step().after().isEmpty();
      task.set(
          Step.Progress.SKIPPED,
          duplicate ? Note.Kind.FIRST_COPY_UNSAFE.of() : Note.Kind.EARLIER_STEP_FAILED.of());
    }
    tracker.write();
    return !blocked.isEmpty();
  }

  private void giveUpInTime(Task task) {
    if (task.step().progress() == Step.Progress.WAITING
        && task.entry().at().plus(RETRY_PERIOD).isBefore(resources.clock().instant())) {
      task.set(Step.Progress.FAILED, Note.Kind.GIVEN_UP.of().because(task.step().note()));
    }
  }

  private void remember(List<Task> tasks) {
    for (Task task : tasks) {
      // The journal starts a timer when it records that step as done.
      if (task.operation() instanceof Operation.Remember mark) {
        tracker.mark(new Mark(mark.key(), mark.expires()));
      }
      task.done();
    }
  }

  /**
   * A command that was repeated after silence may have been carried out twice. A surplus copy is
   * never deleted.
   */
  private void reportSurplusCopies() {
    List<Task> settled =
        tracker.tasks().stream()
            .filter(task -> task.entry().needs(Entry.FollowUp.RECHECK) && !task.entry().open())
            .toList();
    if (settled.isEmpty()) {
      return;
    }
    for (Task task :
        doubtResolver.surplus(
            settled.stream()
                .filter(task -> task.step().done() && task.operation() instanceof Operation.Placing)
                .toList())) {
      task.set(Step.Progress.DONE, Note.Kind.SURPLUS_COPY.of());
      surplus.add(task);
    }
    settled.forEach(task -> task.recheck(false));
  }
}
