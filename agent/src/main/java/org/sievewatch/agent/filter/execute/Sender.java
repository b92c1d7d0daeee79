package org.sievewatch.agent.filter.execute;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.engine.action.Mark;

/** Sends journaled mail, at most once. */
final class Sender {
  private static final String SENT = "sent:";

  private final Outbox outbox;
  private final int maxPerHour;
  private final JournalReader journal;
  private final StepTracker tracker;
  private final Clock clock;

  Sender(Outbox outbox, int maxPerHour, JournalReader journal, StepTracker tracker, Clock clock) {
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
              Step.Progress.FAILED, Note.Kind.NOT_SENT_IN_TIME.of().because(task.step().note()));
        } else if (journal.countMarks(SENT, clock.instant(), Duration.ofHours(1)) >= maxPerHour) {
          task.set(Step.Progress.WAITING, Note.Kind.HOURLY_LIMIT.of(Integer.toString(maxPerHour)));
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
              task.set(Step.Progress.SENDING, Note.NONE);
              tracker.mark(
                  new Mark(SENT + send.payload(), clock.instant().plus(Duration.ofHours(1))));
              tracker.write();
            });
    Note said = Note.Kind.SEND_REFUSED.of(result.text());
    switch (result.status()) {
      case SENT -> task.done();
      case REFUSED_FOR_NOW -> task.set(Step.Progress.WAITING, said);
      case REFUSED_PERMANENTLY -> task.set(Step.Progress.FAILED, said);
      case IN_DOUBT -> task.set(Step.Progress.IN_DOUBT, said);
    }
    tracker.write();
  }
}
