package org.sievewatch.engine.message;

import org.jspecify.annotations.Nullable;

/**
 * The message or the account cannot be read now. It passes through a run, and is no script error.
 */
public class Unavailable extends RuntimeException {
  public Unavailable(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** The message's octets could not be read. */
  public static Unavailable reading(Exception cause) {
    return new Unavailable("the message cannot be read: " + cause.getMessage(), cause);
  }
}
