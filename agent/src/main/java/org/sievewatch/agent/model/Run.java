package org.sievewatch.agent.model;

/**
 * One pass, or one {@code apply}, {@code undo} or {@code retry}. Ids are unique in the whole state,
 * and grow.
 */
public record Run(long id, Kind kind) {
  /** What started it. */
  public enum Kind {
    RUN,
    APPLY,
    SWEEP,
    UNDO,
    RETRY;

    /** Whether it may send mail. The others find only old mail. */
    public boolean sends() {
      return this == RUN || this == RETRY;
    }

    /** Whether it runs with nobody there to read what it prints. */
    public boolean unattended() {
      return this == RUN || this == SWEEP;
    }
  }
}
