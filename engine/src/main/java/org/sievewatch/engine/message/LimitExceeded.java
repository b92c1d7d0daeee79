package org.sievewatch.engine.message;

/** The message is past one of the {@link MessageLimits}: a run-time error, never a guess. */
public final class LimitExceeded extends RuntimeException {
  private static final long serialVersionUID = 1L;

  LimitExceeded(String message) {
    super(message, null, false, false);
  }
}
