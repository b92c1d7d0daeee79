package org.sievewatch.agent.testing.imap;

/** Ends a command with NO or BAD. A violation is the client's fault, and fails the test. */
final class Refusal extends RuntimeException {
  final boolean violation;

  private Refusal(String reply, boolean violation) {
    super(reply, null, false, false);
    this.violation = violation;
  }

  static Refusal no(String text) {
    return new Refusal("NO " + text, false);
  }

  static Refusal bad(String text) {
    return new Refusal("BAD " + text, false);
  }

  static Refusal violation(String text) {
    return new Refusal("BAD " + text, true);
  }
}
