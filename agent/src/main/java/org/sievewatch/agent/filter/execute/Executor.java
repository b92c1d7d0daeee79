package org.sievewatch.agent.filter.execute;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.StepProblem;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.config.Smtp;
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
 *       command. A copy, move or append is looked for before it is repeated; flags and deletions
 *       are safe to repeat; a send has not left.
 *   <li>WAITING: refused, with an answer. It is written back to PLANNED before the next try.
 *   <li>SENDING: the final dot may have left, so it is never tried again.
 * </ul>
 *
 * <p>A step runs only after those that it names have succeeded, and whatever takes a message away
 * names every step that stores or forwards it. That is why no failure loses mail.
 */
public final class Executor {
  /** How long a refusal for now is tried again. */
  public static final Duration RETRY_PERIOD = Duration.ofDays(3);

  /** How long a server may take to finish a command whose connection has died. */
  private static final Duration LATE = Duration.ofSeconds(1);

  /**
   * What an executor works with.
   *
   * @param outbox null to leave sends as they are
   */
  public record Resources(
      FolderSession connection,
      Journal journal,
      Journal.Writer writer,
      @Nullable Outbox outbox,
      Clock clock,
      Sleeper sleeper) {}

  private record Phase(Predicate<Operation> takes, Consumer<List<Task>> work) {}

  private final Resources resources;
  private final StepTracker tracker;
  private final DoubtResolver doubtResolver;
  private final List<Phase> phases = new ArrayList<>();
  private final List<Task> surplus = new ArrayList<>();
  private @Nullable Map<String, Long> promised;

  /** {@code fresh} entries were planned on this connection just now; others may have been begun. */
  public Executor(Resources resources, List<Entry> entries, boolean fresh) {
    this.resources = resources;
    FolderSession connection = resources.connection();
    tracker = new StepTracker(entries, fresh, resources.writer());
    SourceCheck sources = new SourceCheck(connection);
    Removals removals = new Removals(connection, tracker, sources);
    Flagging flagging = new Flagging(connection, tracker, sources);
    doubtResolver = new DoubtResolver(connection, resources.journal(), tracker, sources, removals);
    Transfers transfers =
        new Transfers(connection, resources.journal(), tracker, sources, doubtResolver, removals);
    phases.add(
        new Phase(
            step -> step instanceof Operation.Copy || step instanceof Operation.Append,
            transfers::carryOut));
    Outbox outbox = resources.outbox();
    if (outbox != null) {
      int maxPerHour = connection.account().smtp().map(Smtp::maxPerHour).orElse(Integer.MAX_VALUE);
      phases.add(
          new Phase(
              Operation.Send.class::isInstance,
              tasks ->
                  new Sender(outbox, maxPerHour, resources.journal(), tracker, resources.clock())
                      .send(tasks)));
    }
    phases.add(new Phase(Operation.DropCopy.class::isInstance, removals::dropCopies));
    phases.add(new Phase(Operation.Flag.class::isInstance, flagging::flagSources));
    phases.add(new Phase(Operation.Move.class::isInstance, transfers::carryOut));
    phases.add(new Phase(Operation.Delete.class::isInstance, removals::delete));
    phases.add(new Phase(Operation.FlagPlaced.class::isInstance, flagging::flagPlaced));
    phases.add(new Phase(Operation.Remember.class::isInstance, this::remember));
  }

  /** Gives every open step one turn. What it has recorded before it throws stays true. */
  public void run() {
    lookOnceMore();
    for (Task task : tracker.take(task -> task.step().progress() == Step.Progress.SENDING)) {
      task.set(Step.Progress.IN_DOUBT, "sievewatch stopped before the server answered");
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
    for (boolean progress = true; progress; ) {
      progress = cancelBlocked();
      for (Phase phase : phases) {
        List<Task> due =
            tracker.take(
                task -> phase.takes().test(task.operation()) && readiness(task) == Readiness.READY);
        if (!due.isEmpty()) {
          phase.work().accept(due);
          due.forEach(this::giveUpInTime);
          tracker.write();
          progress = true;
        }
      }
    }
    tracker.write();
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
          .unsettled()
          .forEach(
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
          duplicate ? "the copy that was to stay is not safe" : "an earlier step did not succeed");
    }
    tracker.write();
    return !blocked.isEmpty();
  }

  private void giveUpInTime(Task task) {
    if (task.step().progress() == Step.Progress.WAITING
        && task.entry().at().plus(RETRY_PERIOD).isBefore(resources.clock().instant())) {
      task.set(Step.Progress.FAILED, "given up after three days; " + task.step().note());
    }
  }

  private void remember(List<Task> tasks) {
    for (Task task : tasks) {
      Operation.Remember mark = (Operation.Remember) task.operation();
      tracker.mark(new Mark(mark.key(), mark.expires()));
      task.done();
    }
  }

  /**
   * A command that was repeated after silence may have been carried out twice. A surplus copy is
   * never deleted.
   */
  private void lookOnceMore() {
    List<Task> settled =
        tracker.tasks().stream()
            .filter(task -> task.entry().recheck() && !task.entry().open())
            .toList();
    if (settled.isEmpty()) {
      return;
    }
    for (Task task :
        doubtResolver.surplus(
            settled.stream()
                .filter(task -> task.step().done() && task.operation() instanceof Operation.Placing)
                .toList())) {
      task.set(
          Step.Progress.DONE,
          "a surplus copy is there too: the server finished a command after its connection had died");
      surplus.add(task);
    }
    settled.forEach(task -> task.recheck(false));
  }
}
