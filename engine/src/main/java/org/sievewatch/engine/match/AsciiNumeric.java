package org.sievewatch.engine.match;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.sievewatch.engine.message.Octets;

/**
 * {@code i;ascii-numeric} (RFC 4790 §9.1): leading digits, of any number; without any, infinity.
 */
public final class AsciiNumeric implements Collation {
  /** Infinity is empty; any other value is its digits without leading zeros. */
  @Override
  public Octets fold(Octets value) {
    int end = 0;
    while (end < value.length() && isDigit(value.at(end))) {
      end++;
    }
    int start = 0;
    while (start < end - 1 && value.at(start) == '0') {
      start++;
    }
    return value.slice(start, end);
  }

  @Override
  public int compare(Octets a, Octets b) {
    if (a.isEmpty() || b.isEmpty()) {
      return b.length() - a.length();
    }
    return a.length() != b.length() ? a.length() - b.length() : a.compareTo(b);
  }

  @Override
  public boolean hasSubstrings() {
    return false;
  }

  @Override
  public Octets decisiveStart(InputStream value, int keyLength) throws IOException {
    InputStream in = new BufferedInputStream(value);
    StringBuilder digits = new StringBuilder();
    for (int c = in.read(); isDigit(c) && digits.length() <= keyLength + 1; c = in.read()) {
      if (digits.length() == 1 && digits.charAt(0) == '0') {
        digits.setLength(0);
      }
      digits.append((char) c);
    }
    return Octets.of(digits.toString());
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
