package org.sievewatch.app.managesieve;

import java.time.Duration;

/** What a client may ask of the server. The manual lists these. */
final class ManageSieveLimits {
  /** Bytes in an uploaded script. Every connection may hold one, in the daemon's own heap. */
  static final int SCRIPT = 1 << 20;

  /** Bytes in a line, and in a command's other strings together. */
  static final int LINE = 8 << 10;

  /** Bytes of a refused command that are skipped, so that the connection can go on. */
  static final int SKIPPED = 16 << 20;

  static final int CONNECTIONS = 32;
  static final int CONNECTIONS_PER_ADDRESS = 16;
  static final Duration BEFORE_LOGIN = Duration.ofSeconds(60);

  /** RFC 5804 §1.2 allows no less. */
  static final Duration IDLE = Duration.ofMinutes(30);

  static final int REFUSALS_BEFORE_LOGIN = 10;
  static final int FAILED_LOGINS_PER_CONNECTION = 3;
  static final Duration AFTER_FAILED_LOGIN = Duration.ofSeconds(1);

  /** For one user name from one address, until {@link #LOCKED_OUT} after the last of them. */
  static final int FAILED_LOGINS = 10;

  static final Duration LOCKED_OUT = Duration.ofMinutes(5);

  private ManageSieveLimits() {}
}
