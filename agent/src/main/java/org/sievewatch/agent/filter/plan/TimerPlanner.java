package org.sievewatch.agent.filter.plan;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Outcome;

/** Plans a message whose script may have set or dropped timers. */
public final class TimerPlanner {
  private final Planner.Environment environment;
  private final MessageSnapshot message;
  private final List<Timer> pending;
  private final ZoneId zone;
  private final List<Step> steps;
  private final List<Note> notes;

  private TimerPlanner(
      Planner.Environment environment,
      MessageSnapshot message,
      List<Timer> pending,
      ZoneId zone,
      Plan filing) {
    this.environment = environment;
    this.message = message;
    this.pending = pending;
    this.zone = zone;
    this.steps = new ArrayList<>(filing.steps());
    this.notes = new ArrayList<>(filing.notes());
  }

  /**
   * Plans the filing, in which {@code snooze} is a {@code fileinto} of the folder for snoozed mail,
   * and then the timers. Throws {@link BadFolder}.
   *
   * @param pending the message's timers from earlier runs
   */
  public static Plan plan(
      Planner.Environment environment,
      Planner.Case given,
      Steering steering,
      Supplier<List<Timer>> pending,
      ZoneId zone) {
    Outcome outcome = given.outcome();
    if (outcome.actions().stream().noneMatch(TimerPlanner::isTimer)) {
      return Planner.plan(environment, given);
    }
    Destination asleep =
        steering
            .snoozeFolder()
            .map(Destination::named)
            .orElse(new Destination("Snoozed", "\\Snoozed", null, false));
    List<Action> filing =
        outcome.actions().stream()
            .map(
                action ->
                    action instanceof Action.Snooze snooze
                        ? new Action.FileInto(asleep, snooze.flags(), snooze.edited())
                        : action)
            .toList();
    Plan plan = Planner.plan(environment, given.with(outcome.with(filing)));
    TimerPlanner planner =
        new TimerPlanner(environment, given.message(), pending.get(), zone, plan);
    boolean stored =
        filing.stream()
            .anyMatch(action -> action instanceof Action.Keep || action instanceof Action.FileInto);
    Map<Integer, String> copies = stored ? planner.copies() : Map.of();
    for (Action action : outcome.actions()) {
      if (action instanceof Action.Snooze snooze) {
        planner.snooze(snooze, environment.folder(asleep), copies);
      } else if (action instanceof Action.Expire expire) {
        planner.expire(expire, copies);
      } else if (action instanceof Action.Unexpire) {
        planner.end(timer -> !timer.wakes());
        planner.notes.add(Note.Kind.EXPIRY_DROPPED.of());
      }
    }
    return new Plan(List.copyOf(planner.steps), List.copyOf(planner.notes), plan.payloads());
  }

  private static boolean isTimer(Action action) {
    return switch (action.kind()) {
      case SNOOZE, EXPIRE, UNEXPIRE -> true;
      case KEEP,
          FILEINTO,
          DISCARD,
          REDIRECT,
          REJECT,
          VACATION,
          NOTIFY,
          FILEINTO_ACCOUNT,
          PIPE,
          SAVE ->
          false;
    };
  }

  /** The folder of each copy that the plan stores or keeps, by the step that places it. */
  private Map<Integer, String> copies() {
    Map<Integer, String> copies = new TreeMap<>();
    copies.put(Operation.SetTimer.SOURCE, message.ref().mailbox());
    for (int index = 0; index < steps.size(); index++) {
      Operation operation = steps.get(index).operation();
      if (operation instanceof Operation.Move || operation instanceof Operation.Delete) {
        copies.remove(Operation.SetTimer.SOURCE);
      }
      boolean sentMail = operation instanceof Operation.Append append && !append.edited();
      if (operation instanceof Operation.Placing placing && !sentMail) {
        copies.put(index, placing.to().mailbox());
      }
    }
    return copies;
  }

  private void snooze(Action.Snooze snooze, String folder, Map<Integer, String> copies) {
    copies.forEach(
        (step, place) -> {
          if (place.equals(folder)) {
            end(Timer::wakes);
            set(
                new Operation.SetTimer(step, local(snooze.until()), snooze.wake()),
                step < 0 ? List.of() : List.of(step));
          }
        });
  }

  private void expire(Action.Expire expire, Map<Integer, String> copies) {

    Instant due = message.receivedOr(environment.now()).plus(expire.after());
    if (!due.isAfter(environment.now())
        && Identity.has(message.flags(), "\\Flagged")
        && !clearsFlagged()) {
      notes.add(Note.Kind.SPARED_FLAGGED.of());
      return;
    }
    String source = message.ref().mailbox();
    // No copy expires unless all of them have been stored.
    List<Integer> stores = copies.keySet().stream().filter(step -> step >= 0).toList();
    Set<Timer> unchanged = new HashSet<>();
    List<Integer> toSet = new ArrayList<>();
    copies.forEach(
        (step, folder) -> {
          Optional<Timer> same =
              pending.stream()
                  .filter(
                      timer ->
                          step < 0
                              && !timer.wakes()
                              && timer.due().equals(due)
                              && isOnSource(timer))
                  .findFirst();
          same.ifPresent(unchanged::add);
          if (same.isEmpty() && !folder.equals(environment.names().trash())) {
            toSet.add(step);
          }
        });
    end(
        timer ->
            !timer.wakes()
                && !unchanged.contains(timer)
                && (timer.folder().equals(source) || copies.containsValue(timer.folder())));
    toSet.forEach(step -> set(new Operation.SetTimer(step, local(due), null), stores));
  }

  private boolean clearsFlagged() {
    return steps.stream()
        .map(Step::operation)
        .anyMatch(
            operation ->
                (operation instanceof Operation.Flag flag
                        && Identity.has(flag.remove(), "\\Flagged"))
                    || (operation instanceof Operation.FlagPlaced placed
                        && Identity.has(placed.remove(), "\\Flagged")));
  }

  /** Whether it would find this very copy. Setting it again, as a sweep would, changes nothing. */
  private boolean isOnSource(Timer timer) {
    MessageRef ref = message.ref();
    return timer
        .placing()
        .map(
            step ->
                timer.folder().equals(ref.mailbox())
                    && (step.placedUid() == 0 || step.placedUid() == ref.uid()))
        .orElse(timer.entry().message().ref().equals(ref));
  }

  private void end(Predicate<Timer> replaced) {
    pending.stream()
        .filter(replaced)
        .map(Timer::end)
        .filter(step -> !steps.contains(step))
        .toList()
        .forEach(steps::add);
  }

  private void set(Operation.SetTimer timer, List<Integer> after) {
    steps.add(Step.planned(timer, after));
  }

  private OffsetDateTime local(Instant time) {
    return OffsetDateTime.ofInstant(time, zone);
  }
}
