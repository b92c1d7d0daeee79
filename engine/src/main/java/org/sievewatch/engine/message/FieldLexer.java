package org.sievewatch.engine.message;

import java.util.function.IntPredicate;

/** Steps through the value of a structured field (RFC 5322 §3.2). */
final class FieldLexer {
  static final int END = -1;

  private final String text;
  private int at;
  private int unclosed = END;

  FieldLexer(Octets value) {
    this.text = value.latin1();
  }

  int position() {
    return at;
  }

  void seek(int position) {
    at = position;
  }

  Octets slice(int from, int to) {
    return Octets.ofLatin1(text.substring(from, to));
  }

  /** Whether a comment or a quoted string has run into the end. */
  boolean sawUnclosed() {
    return unclosed != END;
  }

  /** The octet that opened it. */
  char unclosed() {
    return (char) unclosed;
  }

  /** The next octet that is neither white space nor in a comment, or {@link #END}. */
  int peek() {
    int depth = 0;
    for (; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '(') {
        depth++;
      } else if (depth == 0 && !Octets.isSpace(c)) {
        return c;
      } else if (c == ')') {
        depth--;
      } else if (c == '\\' && at + 1 < text.length()) {
        at++;
      }
    }
    if (depth > 0) {
      unclosed = '(';
    }
    return END;
  }

  /** Steps over this octet if it is the next one. */
  boolean take(int octet) {
    boolean found = peek() == octet;
    if (found) {
      at++;
    }
    return found;
  }

  /** The next run of octets that pass the test; it may be empty. */
  String takeWhile(IntPredicate test) {
    peek();
    int from = at;
    while (at < text.length() && test.test(text.charAt(at))) {
      at++;
    }
    return text.substring(from, at);
  }

  /** The content of the quoted string that {@link #peek} has found. */
  String quoted() {
    StringBuilder content = new StringBuilder();
    for (at++; at < text.length(); ) {
      char c = text.charAt(at++);
      if (c == '"') {
        return content.toString();
      }
      content.append(c == '\\' && at < text.length() ? text.charAt(at++) : c);
    }
    unclosed = '"';
    return content.toString();
  }

  int length() {
    return text.length();
  }
}
