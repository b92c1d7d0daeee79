package org.sievewatch.engine.syntax;

/** Writes text as a quoted string of Sieve (RFC 5228 §2.4.2). */
public final class StringLiteral {
  private StringLiteral() {}

  public static String of(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
