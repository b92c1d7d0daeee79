package org.sievewatch.agent.filter.plan;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Wake;

/** Plans what a timer yields when it is due. Each entry ends the timers that it answers. */
public record DuePlanner(Run run, Instant at) {
  /** The message is no longer where the timer left it. */
  public Entry gone(Timer timer) {
    MessageSnapshot message = timer.entry().message();
    Note note = (timer.wakes() ? Note.Kind.NOT_WOKEN : Note.Kind.SPARED_MOVED).of(timer.folder());
    return entry(
        message.as(message.identity(), new MessageRef(timer.folder(), 0, 0)),
        timer,
        note,
        List.of(timer.end()));
  }

  public Entry spared(List<Timer> timers, MessageSnapshot message, Note why) {
    return entry(message, timers.get(0), why, timers.stream().map(Timer::end).toList());
  }

  public Entry expired(List<Timer> timers, MessageSnapshot message, String trash) {
    List<Step> steps = new ArrayList<>();
    if (!trash.equals(message.ref().mailbox())) {
      steps.add(Step.planned(new Operation.Move(message.ref(), Plan.unresolved(trash)), List.of()));
    }
    timers.forEach(timer -> steps.add(timer.end()));
    return entry(message, timers.get(0), Note.Kind.EXPIRED.of(), steps);
  }

  /** {@code expiries} are the timers of the same copy, which follow it into the folder. */
  public Entry woken(Timer timer, MessageSnapshot message, String folder, List<Timer> expiries) {
    Wake wake = requireNonNull(timer.set().wake());
    FlagChange flags =
        FlagChange.between(message.flags(), new Flags(wake.addFlags(), wake.removeFlags()));
    List<Step> steps = new ArrayList<>();
    if (!folder.equals(message.ref().mailbox())) {
      steps.add(
          Step.planned(new Operation.Move(message.ref(), Plan.unresolved(folder)), List.of()));
      if (!flags.isEmpty()) {
        steps.add(
            Step.planned(new Operation.FlagPlaced(0, flags.add(), flags.remove()), List.of(0)));
      }
      for (Timer expiry : expiries) {
        steps.add(expiry.end());
        steps.add(Step.planned(new Operation.SetTimer(0, expiry.set().due(), null), List.of(0)));
      }
    } else if (!flags.isEmpty()) {
      steps.add(
          Step.planned(new Operation.Flag(message.ref(), flags.add(), flags.remove()), List.of()));
    }
    steps.add(timer.end());
    return entry(message, timer, Note.Kind.WOKEN.of(), steps);
  }

  /** It gives the lines that set the timer, so that {@code why} and {@code --rule} find it. */
  private Entry entry(MessageSnapshot message, Timer timer, Note note, List<Step> steps) {
    Decision decision =
        new Decision(
            Decision.Kind.TIMER,
            List.of(),
            timer.entry().decision().reasons(),
            List.of(note),
            List.of(),
            0);
    return Entry.planned(run, at, message, decision, List.copyOf(steps));
  }
}
