package org.sievewatch.agent.filter.execute;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Programs;
import org.sievewatch.agent.ports.Webhooks;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Mark;

/** Carries out the steps that are tried at most once: mail, posts to webhooks, and pipes. */
final class Sender {
  private static final Duration HOUR = Duration.ofHours(1);

  /** EX_TEMPFAIL of sysexits.h. */
  private static final int TRY_LATER = 75;

  /** A pipe's output is dropped. So much more than its input is a flood. */
  private static final long MOST_OUTPUT = 1 << 20;

  /** The marks that count a route's uses, and how many it may have in an hour. */
  private record Limit(String prefix, int perHour) {}

  private final Account account;
  private final Exits exits;
  private final JournalReader journal;
  private final StepTracker tracker;
  private final Clock clock;

  /** The webhooks that have refused for now. The posts behind the first would fare no better. */
  private final Map<String, Outbox.Result> refusing = new HashMap<>();

  Sender(Executor.Resources resources, StepTracker tracker) {
    this.account = resources.connection().account();
    this.exits = resources.exits();
    this.journal = resources.journal();
    this.tracker = tracker;
    this.clock = resources.clock();
  }

  void send(List<Task> tasks) {
    try (Outbox outbox = exits.outbox()) {
      for (Task task : tasks) {
        if (Thread.currentThread().isInterrupted()) {
          // The process is stopping. Whatever began now would be cut off, and so be in doubt.
          return;
        }
        Optional<Limit> limit = limit(task.operation());
        if (task.entry().at().plus(Executor.RETRY_PERIOD).isBefore(clock.instant())) {
          task.set(
              Step.Progress.FAILED, Note.Kind.NOT_SENT_IN_TIME.of().because(task.step().note()));
        } else if (limit.filter(this::reached).isPresent()) {
          task.set(
              Step.Progress.WAITING,
              Note.Kind.HOURLY_LIMIT.of(Integer.toString(limit.get().perHour())));
        } else if (limit.filter(each -> journal.marked(pause(each), clock.instant())).isPresent()) {
          task.set(Step.Progress.WAITING, Note.Kind.ASKED_TO_WAIT.of());
        } else {
          tracker.announce(List.of(task));
          record(task, attempt(task, outbox, () -> pointOfNoReturn(task, limit)), limit);
        }
      }
    }
  }

  private Optional<Limit> limit(Operation operation) {
    if (operation instanceof Operation.Post post) {
      String name = HexFormat.of().formatHex(post.webhook().getBytes(UTF_8));
      return Optional.ofNullable(account.outlets().webhooks().get(post.webhook()))
          .map(webhook -> new Limit("posted:" + name + ":", webhook.maxPerHour()));
    }
    return operation instanceof Operation.Send
        ? account.smtp().map(smtp -> new Limit("sent:", smtp.maxPerHour()))
        : Optional.empty();
  }

  private boolean reached(Limit limit) {
    return journal.countMarks(limit.prefix(), clock.instant(), HOUR) >= limit.perHour();
  }

  private static String pause(Limit limit) {
    return "pause:" + limit.prefix();
  }

  private void pointOfNoReturn(Task task, Optional<Limit> limit) {
    task.set(Step.Progress.SENDING, Note.NONE);
    limit.ifPresent(
        each ->
            tracker.mark(
                new Mark(each.prefix() + task.operation().payload(), clock.instant().plus(HOUR))));
    tracker.write();
  }

  private Outbox.Result attempt(Task task, Outbox outbox, Runnable pointOfNoReturn) {
    Content content = journal.payload(task.operation().payload());
    if (task.operation() instanceof Operation.Post post) {
      return post(post, task.entry().message(), content, pointOfNoReturn);
    } else if (task.operation() instanceof Operation.Pipe pipe) {
      return pipe(pipe, content, pointOfNoReturn);
    }
    Operation.Send send = (Operation.Send) task.operation();
    return outbox.send(send.sender(), send.recipients(), content, pointOfNoReturn);
  }

  private Outbox.Result post(
      Operation.Post post, MessageSnapshot message, Content content, Runnable pointOfNoReturn) {
    Outbox.Result result = refusing.get(post.webhook());
    if (result != null) {
      return result;
    }
    String text;
    try (InputStream in = content.open()) {
      text = new String(in.readAllBytes(), UTF_8);
    } catch (IOException unread) {
      return new Outbox.Result(Outbox.Status.REFUSED_FOR_NOW, Failure.reason(unread));
    }
    result =
        exits
            .webhooks()
            .post(
                post.webhook(),
                new Webhooks.Notice(
                    account.name(),
                    message.from(),
                    message.subject(),
                    message.messageId(),
                    text,
                    post.importance()),
                pointOfNoReturn);
    if (result.status() == Outbox.Status.REFUSED_FOR_NOW) {
      refusing.put(post.webhook(), result);
    } else if (result.status() == Outbox.Status.IN_DOUBT) {
      // Each further post would wait as long, and be in doubt too.
      refusing.put(
          post.webhook(),
          new Outbox.Result(
              Outbox.Status.REFUSED_FOR_NOW, "the post before it got no clear answer"));
    }
    return result;
  }

  private Outbox.Result pipe(Operation.Pipe pipe, Content content, Runnable pointOfNoReturn) {
    long most = content.size() + MOST_OUTPUT;
    pointOfNoReturn.run();
    Programs.Result run;
    try {
      run =
          exits
              .programs()
              .run(
                  new Programs.Call(
                      pipe.program(), pipe.arguments(), pipe.sender(), pipe.recipient(), content),
                  OutputStream.nullOutputStream(),
                  most);
    } catch (IOException unread) {
      return new Outbox.Result(
          Outbox.Status.IN_DOUBT, "its input broke off: " + Failure.reason(unread));
    }
    String errors = run.errors().isEmpty() ? "" : "its standard error: " + run.errors();
    String said = errors.isEmpty() ? "" : "; " + errors;
    return switch (run.ending()) {
      case NOT_STARTED ->
          new Outbox.Result(
              pipe.tries() ? Outbox.Status.REFUSED_PERMANENTLY : Outbox.Status.REFUSED_FOR_NOW,
              run.cause());
      case KILLED -> new Outbox.Result(Outbox.Status.IN_DOUBT, run.cause() + said);
      case EXITED ->
          run.code() == 0
              ? new Outbox.Result(Outbox.Status.SENT, errors)
              : new Outbox.Result(
                  run.code() == TRY_LATER
                      ? Outbox.Status.REFUSED_FOR_NOW
                      : Outbox.Status.REFUSED_PERMANENTLY,
                  "it ended with exit code " + run.code() + said);
    };
  }

  private void record(Task task, Outbox.Result result, Optional<Limit> limit) {
    Note said = Note.Kind.SEND_REFUSED.of(result.text());
    boolean piped = task.operation() instanceof Operation.Pipe;
    boolean tries = task.operation() instanceof Operation.Pipe pipe && pipe.tries();
    switch (result.status()) {
      case SENT ->
          task.set(Step.Progress.DONE, piped && !result.text().isEmpty() ? said : Note.NONE);
      case REFUSED_FOR_NOW -> task.set(Step.Progress.WAITING, said);
      case REFUSED_PERMANENTLY ->
          task.set(tries ? Step.Progress.SKIPPED : Step.Progress.FAILED, said);
      case IN_DOUBT -> task.set(Step.Progress.IN_DOUBT, said);
    }
    if (!result.pause().isZero()) {
      limit.ifPresent(
          each -> tracker.mark(new Mark(pause(each), clock.instant().plus(result.pause()))));
    }
    tracker.write();
  }
}
