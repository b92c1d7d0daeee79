package org.sievewatch.agent.api;

import java.util.List;
import java.util.function.UnaryOperator;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.embedded.UnsentMail;
import org.sievewatch.engine.api.DecidingLine;

/**
 * What was done with one message, or in a preview what would be. Folders have the server's names.
 * The subject and the addresses are the sender's own text.
 */
public final class MessageOutcome {
  private final String account;
  private final Entry entry;
  private final boolean planned;
  private final UnaryOperator<String> advice;

  MessageOutcome(String account, Entry entry, boolean planned, UnaryOperator<String> advice) {
    this.account = account;
    this.entry = entry;
    this.planned = planned;
    this.advice = advice;
  }

  /** {@return the account's name; {@code embedded} if it has no configuration file} */
  public String account() {
    return account;
  }

  /** {@return the folder in which the message was found} */
  public String mailbox() {
    return entry.message().ref().mailbox();
  }

  /** {@return its Message-ID, or empty} */
  public String messageId() {
    return entry.message().messageId();
  }

  /** {@return its From field, or empty} */
  public String from() {
    return entry.message().from();
  }

  /** {@return its subject, or empty} */
  public String subject() {
    return entry.message().subject();
  }

  /**
   * What the script decided, as {@code sievewatch log --json} has it.
   *
   * @return such as {@code fileinto Lists/dev}; empty if no script ran, as when a snooze ends
   */
  public List<String> actions() {
    return entry.decision().actions().stream().map(Wording::action).toList();
  }

  /** {@return the lines of the script that decided} */
  public List<DecidingLine> lines() {
    return entry.decision().reasons().stream()
        .map(line -> new DecidingLine(line.file(), line.line(), line.source(), line.matched()))
        .toList();
  }

  /** {@return the folders of this account that it was moved or copied to} */
  public List<String> filedInto() {
    return entry.steps().stream()
        .filter(step -> step.done() || (planned && step.open()))
        .map(Step::operation)
        // An append that is no edit stores a reply that was sent, and not this message.
        .filter(operation -> !(operation instanceof Operation.Append append) || append.edited())
        .filter(Operation.Placing.class::isInstance)
        .map(operation -> ((Operation.Placing) operation).to().mailbox())
        .distinct()
        .toList();
  }

  /**
   * Tells whether all went well for this message. {@link #toString} says what did not.
   *
   * @return false if the script failed, or if an action failed, has to wait, or was not sent
   *     because the message is old; in a preview, false only for what is known to fail
   */
  public boolean ok() {
    return entry.decision().kind() != Decision.Kind.ERROR
        && entry.steps().stream().noneMatch(Step::wentWrong)
        && (planned || (entry.complete() && !UnsentMail.leftOutIn(entry)));
  }

  /** {@return one line for a person to read; its wording may change} */
  @Override
  public String toString() {
    return Wording.message(entry.message()) + ": " + advice.apply(Wording.result(entry, planned));
  }
}
