package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/** Puts text into commands so that it stays text (RFC 3501 §4 and §9). */
final class ImapSyntax {
  private ImapSyntax() {}

  /** The text's UTF-8, one character for each octet, as commands are written. */
  static String octets(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  static String quoted(String octets) {
    if (octets.indexOf('\r') >= 0 || octets.indexOf('\n') >= 0 || octets.indexOf(0) >= 0) {
      throw new IllegalArgumentException("a line break or NUL cannot be quoted");
    }
    return '"' + octets.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  static boolean isPrintable(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }

  /** Whether it has a control character other than a tab. */
  static boolean hasControl(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' && text.charAt(i) != '\t') {
        return true;
      }
    }
    return false;
  }

  static boolean isAtom(String text) {
    for (int i = 0; i < text.length(); i++) {
      if ("(){ %*\"\\]".indexOf(text.charAt(i)) >= 0) {
        return false;
      }
    }
    return !text.isEmpty() && isPrintable(text);
  }

  static boolean isFlag(String text) {
    return isAtom(text.startsWith("\\") ? text.substring(1) : text);
  }
}
