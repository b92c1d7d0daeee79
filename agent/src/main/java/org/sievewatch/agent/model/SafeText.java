package org.sievewatch.agent.model;

import java.util.function.IntUnaryOperator;

/** Makes a sender's text safe to show: it cannot steer a terminal, reorder a line or start one. */
public final class SafeText {
  private SafeText() {}

  /** On one line. A line break or a tab becomes a space. */
  public static String line(String text) {
    return replace(
        text, c -> c == '\r' || c == '\n' || c == '\t' || isSeparator(c) ? ' ' : '\uFFFD');
  }

  /** For a text whose line breaks are our own. */
  public static String lines(String text) {
    return replace(text, c -> c == '\n' || c == '\t' ? c : '\uFFFD');
  }

  /** Whether this character is a control, or changes the direction of the text around it. */
  public static boolean steers(int c) {
    boolean reorders =
        (c >= 0x202A && c <= 0x202E)
            || (c >= 0x2066 && c <= 0x2069)
            || c == 0x200E
            || c == 0x200F
            || c == 0x061C;
    return Character.isISOControl(c) || isSeparator(c) || reorders;
  }

  private static boolean isSeparator(int c) {
    return c == 0x2028 || c == 0x2029;
  }

  private static String replace(String text, IntUnaryOperator standIn) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (steers(chars[i])) {
        chars[i] = (char) standIn.applyAsInt(chars[i]);
      }
    }
    return new String(chars);
  }
}
