package org.sievewatch.agent.model;

/**
 * Something that the user is told.
 *
 * @param cause the same for as long as the same thing is wrong, so that it is told once
 * @param text the cause, the place and what to do next
 */
public record Problem(Severity severity, String cause, String text) {
  /** How bad it is, in the order of the exit codes. */
  public enum Severity {
    NOTICE(0),
    /** A script failed, an action was refused for good, or a send looped or is in doubt. */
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
