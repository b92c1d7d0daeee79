package org.sievewatch.agent.ports;

import org.jspecify.annotations.Nullable;

/** A problem that ends the work at hand. Its message is written for the user. */
public class Failure extends RuntimeException {
  private final Problem problem;

  public Failure(Problem.Severity severity, String cause, String text, @Nullable Throwable origin) {
    super(text, origin);
    this.problem = new Problem(severity, cause, text);
  }

  /** Wrong usage or configuration. */
  public static Failure misconfigured(String text) {
    return new Failure(Problem.Severity.MISCONFIGURED, text, text, null);
  }

  public final Problem problem() {
    return problem;
  }
}
