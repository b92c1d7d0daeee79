package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.List;

/**
 * What a step does. A payload is the key of octets that the journal holds while the step is open.
 */
public sealed interface Operation {
  /** An operation that puts a message into a folder. */
  sealed interface Placing extends Operation {
    Target to();

    /** The same, to the destination as it stands now. */
    Placing into(Target target);
  }

  /** Copies a message. */
  record Copy(MessageRef from, Target to) implements Placing {
    @Override
    public Copy into(Target target) {
      return new Copy(from, target);
    }
  }

  /** Moves a message. */
  record Move(MessageRef from, Target to) implements Placing {
    @Override
    public Move into(Target target) {
      return new Move(from, target);
    }
  }

  /**
   * Stores an edited message, or else a copy of sent mail. {@code fingerprint} is that new
   * message's.
   */
  record Append(
      Target to,
      String payload,
      String fingerprint,
      List<String> flags,
      Instant received,
      boolean edited)
      implements Placing {
    @Override
    public Append into(Target target) {
      return new Append(target, payload, fingerprint, flags, received, edited);
    }
  }

  /** Changes the flags of a message whose UID is known. */
  record Flag(MessageRef at, List<String> add, List<String> remove) implements Operation {}

  /** Changes the flags of the message that the step with this index placed. */
  record FlagPlaced(int step, List<String> add, List<String> remove) implements Operation {}

  /**
   * Marks a message {@code \Deleted}, and with {@code expunge} removes it where the server can do
   * that safely.
   */
  record Delete(MessageRef at, boolean expunge) implements Operation {}

  /** Removes a spare copy, but only if its content equals that of {@code keeper}, which stays. */
  record DropCopy(MessageRef at, MessageRef keeper) implements Operation {}

  /** Sends mail. {@code action} is the script's word for it, such as {@code redirect}. */
  record Send(String action, String sender, List<String> recipients, String payload)
      implements Operation {}

  /** Confirms a {@code duplicate} or {@code vacation} mark. */
  record Remember(String key, Instant expires) implements Operation {}
}
