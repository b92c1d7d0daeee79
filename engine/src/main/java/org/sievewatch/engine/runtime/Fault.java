package org.sievewatch.engine.runtime;

import static java.util.Objects.requireNonNull;

/**
 * A mistake in a script. Thrown while a command or test is built, it is a compile error there;
 * thrown while one runs, it is a run-time error there.
 */
public final class Fault extends RuntimeException {
  private static final int SHOWN = 80;

  private final String fix;

  public Fault(String text) {
    this(text, "");
  }

  /** {@code fix} is the likely remedy. */
  public Fault(String text, String fix) {
    super(text, null, false, false);
    this.fix = fix;
  }

  public String text() {
    return requireNonNull(getMessage());
  }

  public String fix() {
    return fix;
  }

  /** A value in quotes for a message: short and on one line, since a sender may have chosen it. */
  public static String quote(Object value) {
    return quote(value, SHOWN);
  }

  /** The same, cut to this length. */
  public static String quote(Object value, int length) {
    return '"' + printable(value.toString(), length) + '"';
  }

  static String printable(String text, int length) {
    int end = Math.min(text.length(), length);
    if (end < text.length() && Character.isLowSurrogate(text.charAt(end))) {
      end--;
    }
    char[] shown = text.substring(0, end).toCharArray();
    for (int i = 0; i < end; i++) {
      if (Character.isISOControl(shown[i])) {
        shown[i] = ' ';
      }
    }
    return end < text.length() ? new String(shown) + "..." : new String(shown);
  }
}
