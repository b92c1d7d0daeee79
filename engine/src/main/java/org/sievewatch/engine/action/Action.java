package org.sievewatch.engine.action;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Message;

/**
 * One thing to do with a message. {@code edited} is its version at that point, or null if it is
 * unchanged.
 */
public sealed interface Action {
  /** {@code keep}, or the implicit keep. */
  record Keep(Flags flags, @Nullable Message edited) implements Action {}

  /** {@code fileinto}. */
  record FileInto(Destination destination, Flags flags, @Nullable Message edited)
      implements Action {}

  /** Listed only where the message is stored nowhere, and neither redirected nor rejected. */
  record Discard() implements Action {}

  /** An action that sends mail. */
  sealed interface Sending extends Action {}

  /** {@code redirect}, to a bare address. */
  record Redirect(String address, @Nullable Message edited) implements Sending {}

  /** {@code reject}. */
  record Reject(String reason) implements Sending {}

  /** A reply that RFC 5230 allows; {@code mark} holds the next one back. */
  record Vacation(
      String to,
      String subject,
      @Nullable String from,
      String reason,
      boolean mime,
      Mark mark,
      @Nullable Fcc fcc)
      implements Sending {}

  /** A notification; {@code method} is the whole URI. */
  record Notify(
      String method,
      @Nullable String from,
      int importance,
      @Nullable String message,
      @Nullable Fcc fcc)
      implements Sending {}

  /** Where to file a copy of a message that was sent (RFC 8580). */
  record Fcc(Destination destination, List<String> flags) {}
}
