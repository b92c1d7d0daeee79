package org.sievewatch.agent.model;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import org.sievewatch.config.Account;

/** The step by which another account stores a message in this one. */
public record Incoming(Entry entry, Step step) {
  /** Tells accounts apart as the state does: a name may change, or stand in two configurations. */
  public static String login(Account account) {
    return account.imap().host().toLowerCase(Locale.ROOT) + " " + account.imap().user();
  }

  /** Those of an entry's steps that have been tried on this login. */
  public static List<Incoming> of(Entry entry, String login) {
    return entry.steps().stream()
        .filter(
            step ->
                step.operation() instanceof Operation.CopyToAccount copy
                    && copy.upload().login().equals(login)
                    && copy.to() != null)
        .map(step -> new Incoming(entry, step))
        .toList();
  }

  /** The key for a Message-ID, which no fingerprint equals. */
  public static String keyOf(String messageId) {
    return "m" + messageId;
  }

  /**
   * What the other account can find this step by. A server may change the date or the header, so a
   * copy that may be there unread is also known by its Message-ID.
   */
  public List<String> keys() {
    String fingerprint = copy().upload().fingerprint();
    String messageId = entry.message().messageId();
    boolean unread = copy().to() != null && step.open();
    return unread && !messageId.isEmpty()
        ? List.of(fingerprint, keyOf(messageId))
        : List.of(fingerprint);
  }

  public Operation.CopyToAccount copy() {
    return (Operation.CopyToAccount) step.operation();
  }

  /** Whether a lookalike at this spot is its copy, or may be if that has not been read back. */
  public boolean placed(MessageRef found) {
    Target to = requireNonNull(copy().to());
    return to.mailbox().equals(found.mailbox())
        && (step.done()
            ? found.uid() == step.placedUid()
            : found.uid() >= to.uidNext() || found.uidValidity() != to.uidValidity());
  }
}
