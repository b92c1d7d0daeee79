package org.sievewatch.agent.api;

import java.lang.reflect.UndeclaredThrowableException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.EntryLogger;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.service.embedded.UnsentMail;
import org.sievewatch.config.Account;
import org.slf4j.LoggerFactory;

/** Hands outcomes to the caller, one at a time. What the caller throws never disturbs a pass. */
final class OutcomeListener extends EntryLogger {
  private final Consumer<? super MessageOutcome> caller;
  private final UnaryOperator<String> advice;
  private final UnsentMail unsent = new UnsentMail();
  private @Nullable Throwable firstThrown;

  OutcomeListener(Consumer<? super MessageOutcome> caller, UnaryOperator<String> advice) {
    this.caller = caller;
    this.advice = advice;
  }

  @Override
  public void done(Account account, Entry entry) {
    super.done(account, entry);
    unsent.count(account, entry);
    tell(account, entry, false);
  }

  synchronized void tell(Account account, Entry entry, boolean planned) {
    try {
      caller.accept(new MessageOutcome(account.name(), entry, planned, advice));
    } catch (Exception | Error thrown) {
      // A listener in Kotlin or Groovy can throw a checked exception.
      LoggerFactory.getLogger(Agent.class).error("the listener for outcomes has failed", thrown);
      firstThrown = firstThrown == null ? thrown : firstThrown;
    }
  }

  UnsentMail unsent() {
    return unsent;
  }

  /** Throws the first thing that the caller threw, if it threw any. */
  synchronized void rethrow() {
    if (firstThrown instanceof RuntimeException exception) {
      throw exception;
    } else if (firstThrown instanceof Error error) {
      throw error;
    } else if (firstThrown != null) {
      throw new UndeclaredThrowableException(
          firstThrown, "the listener has failed: " + firstThrown);
    }
  }
}
