package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the words of one reply. It never throws and never leaves its bounds: what does not parse
 * yields -1 or null, and reading goes on behind it. Angus's own readers give up the whole reply.
 */
final class ReplyTokens {
  private final byte[] octets;
  private final int end;
  private int at;
  private boolean unbalanced;

  ReplyTokens(byte[] octets, int start, int end) {
    this.octets = octets;
    this.at = start;
    this.end = end;
  }

  /** A line end outside a literal ends the reply too: what follows it is a sender's text. */
  boolean more() {
    while (at < end && octets[at] == ' ') {
      at++;
    }
    return at < end && octets[at] != '\r' && octets[at] != '\n';
  }

  /** What is left, for a reader that may lose its way without harm to this one. */
  ReplyTokens copy() {
    return new ReplyTokens(octets, at, end);
  }

  boolean sees(char mark) {
    return more() && octets[at] == mark;
  }

  boolean take(char mark) {
    if (sees(mark)) {
      at++;
      return true;
    }
    return false;
  }

  /** Takes this word, given in upper case, if it is next. */
  boolean take(String word) {
    int after = more() ? at + word.length() : end + 1;
    return (after == end || (after < end && endsAtom(octets[after]))) && takeStart(word);
  }

  /** Takes these characters, given in upper case, if the next word begins with them. */
  boolean takeStart(String start) {
    if (!more() || at + start.length() > end) {
      return false;
    }
    for (int i = 0; i < start.length(); i++) {
      int octet = octets[at + i];
      if ((octet >= 'a' && octet <= 'z' ? octet - ' ' : octet) != start.charAt(i)) {
        return false;
      }
    }
    at += start.length();
    return true;
  }

  /** Takes a number; -1 if none is next. */
  long number() {
    more();
    int stop = at;
    long value = 0;
    while (stop < end && stop - at < 18 && isDigit(octets[stop])) {
      value = value * 10 + octets[stop++] - '0';
    }
    if (stop == at || (stop < end && !endsNumber(octets[stop]))) {
      return -1;
    }
    at = stop;
    return value;
  }

  /** Goes on behind the next such mark, or to the end. */
  void skipPast(char mark) {
    while (at < end && octets[at] != mark) {
      at++;
    }
    at = Math.min(at + 1, end);
  }

  /** Takes a quoted string or a literal; null if neither is next. */
  byte @Nullable [] string() {
    if (!more()) {
      return null;
    }
    return octets[at] == '"' ? quoted() : literal();
  }

  /** Takes a string or an atom, one character for each octet; null if neither is next. */
  @Nullable String word() {
    byte[] string = string();
    if (string != null) {
      return new String(string, ISO_8859_1);
    }
    int start = at;
    while (at < end && !endsAtom(octets[at])) {
      at++;
    }
    return at == start ? null : new String(octets, start, at - start, ISO_8859_1);
  }

  /** Takes a flat list in parentheses; null if none is next. */
  @Nullable List<String> words() {
    if (!take('(')) {
      return null;
    }
    List<String> words = new ArrayList<>(2);
    while (more() && !take(')')) {
      String word = word();
      if (word == null) {
        at++;
      } else {
        words.add(word);
      }
    }
    return words;
  }

  /** Takes a list of flags or attributes, in lower case; null if none is next. */
  @Nullable Set<String> names() {
    List<String> words = words();
    if (words == null) {
      return null;
    }
    words.replaceAll(word -> word.toLowerCase(Locale.ROOT));
    return new HashSet<>(words);
  }

  /** Steps over one word, string or list, and always gets further. */
  void skip() {
    int start = more() ? at : end;
    int depth = 0;
    while (more()) {
      if (octets[at] == '(' && !unbalanced) {
        depth++;
        at++;
      } else if (word() == null) {
        depth -= octets[at++] == ')' ? 1 : 0;
      }
      if (depth <= 0) {
        return;
      }
    }
    // A list that never closes must not swallow the rest. Going back only once keeps this linear.
    unbalanced = true;
    at = Math.min(start + 1, end);
  }

  private byte @Nullable [] quoted() {
    int escapes = 0;
    int close = at + 1;
    while (close < end && octets[close] != '"' && octets[close] != '\r') {
      int escape = octets[close] == '\\' ? 1 : 0;
      escapes += escape;
      close += 1 + escape;
    }
    if (close >= end || octets[close] != '"') {
      return null;
    }
    byte[] value = new byte[close - at - 1 - escapes];
    for (int from = at + 1, to = 0; from < close; from++) {
      from += octets[from] == '\\' ? 1 : 0;
      value[to++] = octets[from];
    }
    at = close + 1;
    return value;
  }

  private byte @Nullable [] literal() {
    int next = octets[at] == '~' ? at + 1 : at;
    if (next >= end || octets[next++] != '{') {
      return null;
    }
    long length = 0;
    while (next < end && length <= end && isDigit(octets[next])) {
      length = length * 10 + octets[next++] - '0';
    }
    int start = next + "}\r\n".length();
    if (start + length > end || octets[next] != '}' || octets[next + 1] != '\r') {
      return null;
    }
    at = start + (int) length;
    return Arrays.copyOfRange(octets, start, at);
  }

  private static boolean isDigit(byte octet) {
    return octet >= '0' && octet <= '9';
  }

  private static boolean endsNumber(byte octet) {
    return endsAtom(octet) || octet == '>';
  }

  private static boolean endsAtom(byte octet) {
    return switch (octet) {
      case ' ', '(', ')', '"', '\r', '\n' -> true;
      default -> false;
    };
  }
}
