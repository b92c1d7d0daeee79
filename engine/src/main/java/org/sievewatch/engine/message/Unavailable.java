package org.sievewatch.engine.message;

import org.jspecify.annotations.Nullable;

/**
 * The message or the account cannot be read now. It passes through a run, and is no script error.
 */
public class Unavailable extends RuntimeException {
  public Unavailable(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
