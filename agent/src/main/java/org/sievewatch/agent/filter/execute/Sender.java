package org.sievewatch.agent.filter.execute;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.engine.action.Mark;

/** Sends journaled mail, at most once. */
final class Sender {
  private static final String SENT = "sent:";

  private final Outbox outbox;
  private final int maxPerHour;
  private final Journal journal;
  private final StepTracker tracker;
  private final Clock clock;

  Sender(Outbox outbox, int maxPerHour, Journal journal, StepTracker tracker, Clock clock) {
    this.outbox = outbox;
    this.maxPerHour = maxPerHour;
    this.journal = journal;
    this.tracker = tracker;
    this.clock = clock;
  }

  void send(List<Task> tasks) {
    try (outbox) {
      for (Task task : tasks) {
        if (task.entry().at().plus(Executor.RETRY_PERIOD).isBefore(clock.instant())) {
          task.set(
              Step.Progress.FAILED,
              "not sent within three days"
                  + (task.step().note().isEmpty() ? "" : "; " + task.step().note()));
        } else if (journal.countMarks(SENT, clock.instant()) >= maxPerHour) {
          task.set(Step.Progress.WAITING, "max_per_hour = " + maxPerHour + " has been reached");
        } else {
          send(task, (Operation.Send) task.operation());
        }
      }
    }
  }

  private void send(Task task, Operation.Send send) {
    tracker.announce(List.of(task));
    Outbox.Result result =
        outbox.send(
            send.sender(),
            send.recipients(),
            journal.payload(send.payload()),
            () -> {
              task.set(Step.Progress.SENDING, "");
              tracker.mark(
                  new Mark(SENT + send.payload(), clock.instant().plus(Duration.ofHours(1))));
              tracker.write();
            });
    switch (result.status()) {
      case SENT -> task.done();
      case REFUSED_FOR_NOW -> task.set(Step.Progress.WAITING, result.text());
      case REFUSED_FOR_GOOD -> task.set(Step.Progress.FAILED, result.text());
      case IN_DOUBT -> task.set(Step.Progress.IN_DOUBT, result.text());
    }
    tracker.write();
  }
}
