package org.sievewatch.app.console;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.app.setup.Init;
import org.sievewatch.app.setup.NetworkLookups;
import org.sievewatch.app.setup.Prompts;

/** Runs {@code init} on a thread of its own. Its questions become a page, one at a time. */
public final class SetupConversation implements Prompts {
  private static final long PATIENCE_MINUTES = 30;

  /** What kind of answer a question takes. */
  public enum Answer {
    TEXT,
    SECRET,
    YES_OR_NO
  }

  /** A question; its number keeps a second click from answering the next one. */
  public record Question(int number, String text, Answer answer) {}

  /** Something that was said, perhaps with a page to open. */
  public record Remark(String text, Optional<URI> page) {}

  /** Where it stands. With no question, account or failure, it is at work. */
  public record Stand(
      List<Remark> remarks,
      Optional<Question> question,
      Optional<String> account,
      Optional<String> failure) {
    public boolean working() {
      return question.isEmpty() && account.isEmpty() && failure.isEmpty();
    }
  }

  private final BlockingQueue<String> answers = new ArrayBlockingQueue<>(1);
  private final List<Remark> remarks = new ArrayList<>();
  private final Thread thread;
  private Optional<Question> question = Optional.empty();
  private Optional<String> account = Optional.empty();
  private Optional<String> failure = Optional.empty();
  private int asked;

  SetupConversation(Init.Wishes wishes, ProcessContext process) {
    thread = new Thread(() -> run(wishes, process), "console set-up");
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  void cancel() {
    thread.interrupt();
  }

  private void run(Init.Wishes wishes, ProcessContext process) {
    try {
      String name =
          new Init(wishes, this, new NetworkLookups(), process.env(), process.clock())
              .run()
              .account()
              .name();
      synchronized (this) {
        account = Optional.of(name);
      }
    } catch (RuntimeException failed) {
      synchronized (this) {
        failure = Optional.of(Routes.words(failed));
      }
    }
  }

  synchronized Stand stand() {
    return new Stand(List.copyOf(remarks), question, account, failure);
  }

  synchronized void answer(int number, String text) {
    if (question.filter(open -> open.number() == number).isPresent() && answers.offer(text)) {
      question = Optional.empty();
    }
  }

  private String await(String text, Answer kind) {
    synchronized (this) {
      question = Optional.of(new Question(++asked, text, kind));
    }
    try {
      String answer = answers.poll(PATIENCE_MINUTES, TimeUnit.MINUTES);
      if (answer != null) {
        return answer;
      }
    } catch (InterruptedException cancelled) {
      Thread.currentThread().interrupt();
    }
    synchronized (this) {
      question = Optional.empty();
    }
    throw Failure.misconfigured("The set-up got no answer, and has ended. Start it again.");
  }

  @Override
  public boolean canAsk() {
    return true;
  }

  @Override
  public synchronized void say(String text) {
    remarks.add(new Remark(text.strip(), Optional.empty()));
  }

  @Override
  public String ask(String text) {
    return await(text, Answer.TEXT).strip();
  }

  @Override
  public String askSecret(String text) {
    return await(text, Answer.SECRET);
  }

  @Override
  public boolean agrees(String text) {
    return await(text, Answer.YES_OR_NO).equals("yes");
  }

  @Override
  public synchronized void open(URI page, boolean here) {
    remarks.add(new Remark("Sign in with your provider", Optional.of(page)));
  }

  @Override
  public synchronized void enter(URI page, String code) {
    remarks.add(new Remark("Open this page, and enter the code " + code, Optional.of(page)));
  }
}
