package org.sievewatch.agent.model;

/** One pass, or one {@code apply} or {@code undo}. Ids are unique in the whole state, and grow. */
public record Run(long id, Kind kind) {
  /** What started it. */
  public enum Kind {
    RUN,
    APPLY,
    SWEEP,
    UNDO
  }
}
