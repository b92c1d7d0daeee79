package org.sievewatch.engine.action;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Text;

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
    UNEXPIRE,
    FILEINTO_ACCOUNT,
    PIPE,
    SAVE;

    /** Whether it passes the message itself on, which must then stay until that has succeeded. */
    public boolean forwards() {
      return switch (this) {
        case REDIRECT, REJECT, PIPE -> true;
        case KEEP,
            FILEINTO,
            DISCARD,
            VACATION,
            NOTIFY,
            SNOOZE,
            EXPIRE,
            UNEXPIRE,
            FILEINTO_ACCOUNT,
            SAVE ->
            false;
      };
    }

    /** The command, as a script writes it. */
    public String word() {
      return this == FILEINTO_ACCOUNT ? "fileinto" : name().toLowerCase(Locale.ROOT);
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

  /** {@code fileinto :account}. */
  record FileIntoAccount(
      String account, Destination destination, Flags flags, @Nullable Message edited)
      implements Action {
    @Override
    public Kind kind() {
      return Kind.FILEINTO_ACCOUNT;
    }
  }

  /**
   * {@code pipe}.
   *
   * @param tries whether a failure is no error
   */
  record Pipe(String program, List<String> arguments, boolean tries, @Nullable Message edited)
      implements Action {
    @Override
    public Kind kind() {
      return Kind.PIPE;
    }
  }

  /**
   * {@code save}.
   *
   * @param subfolder harmless levels with "/" between them, or empty
   */
  record Save(String directory, String subfolder, List<SavedFile> files) implements Action {
    @Override
    public Kind kind() {
      return Kind.SAVE;
    }

    /** Where the files go, below the directory. */
    public List<String> paths() {
      return files.stream()
          .map(file -> (subfolder.isEmpty() ? "" : subfolder + "/") + file.name())
          .toList();
    }
  }

  /** What {@code save} stores under one name, which is one harmless level. */
  record SavedFile(String name, Text content) {}

  /** Listed only where the message is stored nowhere, and is not passed on either. */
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

  /** An action that sends mail, or posts to a webhook. */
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

    /** The webhook that it posts to; empty if it sends mail. */
    public Optional<String> webhook() {
      return webhookOf(method);
    }

    /** The name in a method such as {@code webhook:phone}. */
    public static Optional<String> webhookOf(String method) {
      String scheme = "webhook:";
      return method.regionMatches(true, 0, scheme, 0, scheme.length())
          ? Optional.of(method.substring(scheme.length()))
          : Optional.empty();
    }
  }

  /** Where to file a copy of a message that was sent (RFC 8580). */
  record Fcc(Destination destination, List<String> flags) {}
}
