package org.sievewatch.app.setup;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.app.setup.Finding.Status;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes one account's findings on, as they are made. */
final class FindingSink {
  private static final Logger LOG = LoggerFactory.getLogger(FindingSink.class);

  private final String account;
  private final Consumer<Finding> listener;

  FindingSink(String account, Consumer<Finding> listener) {
    this.account = account;
    this.listener = listener;
  }

  void ok(String step, String text) {
    listener.accept(new Finding(account, step, Status.OK, text, 0));
  }

  void warn(String step, String text) {
    listener.accept(new Finding(account, step, Status.WARNING, text, 0));
  }

  void skip(String step, String text) {
    listener.accept(new Finding(account, step, Status.SKIPPED, text, 0));
  }

  void fail(String step, Problem.Severity severity, String text) {
    listener.accept(new Finding(account, step, Status.FAILED, text, severity.exitCode()));
  }

  /** Takes a step; a {@link Failure} is its finding, and makes the result empty. */
  <T> Optional<T> attempt(String step, Supplier<T> work) {
    try {
      return Optional.of(work.get());
    } catch (Failure failure) {
      LOG.debug("{} failed", step, failure);
      fail(step, failure.problem().severity(), failure.problem().text());
      return Optional.empty();
    }
  }

  /** Takes a step that returns what to say if it works. */
  boolean check(String step, Supplier<String> work) {
    Optional<String> said = attempt(step, work);
    said.ifPresent(text -> ok(step, text));
    return said.isPresent();
  }
}
