package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.List;

/**
 * A message as it was found. The texts are decoded, cut to a bounded length, and a sender's own.
 *
 * @param identity the server's id for it, else its fingerprint
 * @param uidNext of its mailbox at that time: a lookalike below it is a twin, one at or above it
 *     has come back
 * @param flags before any step
 */
public record MessageSnapshot(
    String identity,
    MessageRef ref,
    long uidNext,
    Instant received,
    List<String> flags,
    String messageId,
    String from,
    String subject) {

  /** The same message under another identity, or in another place. */
  public MessageSnapshot as(String otherIdentity, MessageRef place) {
    return new MessageSnapshot(
        otherIdentity, place, uidNext, received, flags, messageId, from, subject);
  }

  /** When it was received, or this time if the server gave none that parses. */
  public Instant receivedOr(Instant now) {
    return received.equals(Instant.EPOCH) ? now : received;
  }
}
