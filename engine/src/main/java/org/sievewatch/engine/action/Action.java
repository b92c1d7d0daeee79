package org.sievewatch.engine.action;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Message;

/**
 * One thing to do with a message. {@code edited} is its version at that point, or null if it is
 * unchanged.
 */
public sealed interface Action {
  /**
   * One constant for each record below. Java 17 cannot switch on a sealed type, so code switches on
   * this, in an expression and with no default: the compiler then finds every place that a new
   * action needs.
   */
  enum Kind {
    KEEP,
    FILEINTO,
    DISCARD,
    REDIRECT,
    REJECT,
    VACATION,
    NOTIFY,
    SNOOZE,
    EXPIRE,
    UNEXPIRE;

    /** Whether it passes the message itself on, which must then stay until that has succeeded. */
    public boolean forwards() {
      return switch (this) {
        case REDIRECT, REJECT -> true;
        case KEEP, FILEINTO, DISCARD, VACATION, NOTIFY, SNOOZE, EXPIRE, UNEXPIRE -> false;
      };
    }

    /** The command, as a script writes it. */
    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  Kind kind();

  /** {@code keep}, or the implicit keep. */
  record Keep(Flags flags, @Nullable Message edited) implements Action {
    @Override
    public Kind kind() {
      return Kind.KEEP;
    }
  }

  /** {@code fileinto}. */
  record FileInto(Destination destination, Flags flags, @Nullable Message edited)
      implements Action {
    @Override
    public Kind kind() {
      return Kind.FILEINTO;
    }
  }

  /** Listed only where the message is stored nowhere, and neither redirected nor rejected. */
  record Discard() implements Action {
    @Override
    public Kind kind() {
      return Kind.DISCARD;
    }
  }

  /**
   * {@code snooze}: the message sleeps, with these flags, in the folder for snoozed mail.
   *
   * @param wake where it goes at the time {@code until}
   */
  record Snooze(Instant until, Wake wake, Flags flags, @Nullable Message edited) implements Action {
    @Override
    public Kind kind() {
      return Kind.SNOOZE;
    }
  }

  /** {@code expire}: every stored copy goes to the trash this long after the message arrived. */
  record Expire(Duration after) implements Action {
    @Override
    public Kind kind() {
      return Kind.EXPIRE;
    }
  }

  /** {@code unexpire}. Listed only where an earlier run has set an expiry. */
  record Unexpire() implements Action {
    @Override
    public Kind kind() {
      return Kind.UNEXPIRE;
    }
  }

  /** An action that sends mail. */
  sealed interface Sending extends Action {}

  /** {@code redirect}, to a bare address. */
  record Redirect(String address, @Nullable Message edited) implements Sending {
    @Override
    public Kind kind() {
      return Kind.REDIRECT;
    }
  }

  /** {@code reject}. */
  record Reject(String reason) implements Sending {
    @Override
    public Kind kind() {
      return Kind.REJECT;
    }
  }

  /** A reply that RFC 5230 allows; {@code mark} holds the next one back. */
  record Vacation(
      String to,
      String subject,
      @Nullable String from,
      String reason,
      boolean mime,
      Mark mark,
      @Nullable Fcc fcc)
      implements Sending {
    @Override
    public Kind kind() {
      return Kind.VACATION;
    }
  }

  /** A notification; {@code method} is the whole URI. */
  record Notify(
      String method,
      @Nullable String from,
      int importance,
      @Nullable String message,
      @Nullable Fcc fcc)
      implements Sending {
    @Override
    public Kind kind() {
      return Kind.NOTIFY;
    }
  }

  /** Where to file a copy of a message that was sent (RFC 8580). */
  record Fcc(Destination destination, List<String> flags) {}
}
