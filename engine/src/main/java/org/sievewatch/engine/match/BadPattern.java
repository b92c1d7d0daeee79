package org.sievewatch.engine.match;

/** A regular expression that is malformed or too large. */
public final class BadPattern extends RuntimeException {
  private final String fix;

  BadPattern(String problem, String fix) {
    super(problem, null, false, false);
    this.fix = fix;
  }

  /** The likely remedy. */
  public String fix() {
    return fix;
  }
}
