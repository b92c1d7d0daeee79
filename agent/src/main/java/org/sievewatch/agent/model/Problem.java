package org.sievewatch.agent.model;

/**
 * Something that the user is told.
 *
 * @param cause a key that stays the same while the same thing is wrong, so that it is told once. It
 *     is only ever compared.
 * @param text the cause, the place and what to do next
 */
public record Problem(Severity severity, Kind kind, String cause, String text) {
  /** What has failed, where that decides how the problem is told or counted. */
  public enum Kind {
    /** The state cannot be read or written. */
    STATE,
    /** The state's database is out of reach, and any lock in it is lost. */
    STATE_UNREACHABLE,
    SERVER_UNREACHABLE,
    LOGIN_REFUSED,
    CONNECTION_LOST,
    THROTTLED,
    OTHER;

    public boolean ofState() {
      return this == STATE || this == STATE_UNREACHABLE;
    }

    public boolean ofServer() {
      return this == SERVER_UNREACHABLE
          || this == LOGIN_REFUSED
          || this == CONNECTION_LOST
          || this == THROTTLED;
    }
  }

  public Problem(Severity severity, String cause, String text) {
    this(severity, Kind.OTHER, cause, text);
  }

  /** The same, with the account's name before its text. */
  public Problem about(String account) {
    return new Problem(severity, kind, cause, account + ": " + text);
  }

  /** How bad it is, in the order of the exit codes. */
  public enum Severity {
    NOTICE(0),
    /** A script failed, an action was refused permanently, or a send looped or is in doubt. */
    FAILED(1),
    /** Wrong usage or configuration, or unreadable state. */
    MISCONFIGURED(2),
    /** A server, the network or a login failed, or work is left. */
    DEFERRED(3),
    /** Another watcher has the account. */
    HELD(4);

    private final int exitCode;

    Severity(int exitCode) {
      this.exitCode = exitCode;
    }

    public int exitCode() {
      return exitCode;
    }
  }
}
