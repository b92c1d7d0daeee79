package org.sievewatch.engine.ext;

import java.util.List;
import java.util.stream.Stream;

/** Checks the written form of IP addresses. The JDK's parser would look other text up in DNS. */
final class IpAddresses {
  private static final int LONGEST = 45;
  private static final int GROUPS = 8;

  private IpAddresses() {}

  static boolean isValid(String text) {
    return text.length() <= LONGEST && (isV4(text) || isV6(text));
  }

  /** Also as in RFC 5321 §4.1.3: {@code [192.0.2.1]}, {@code [IPv6:::1]}. */
  static boolean isValidOrBracketed(String text) {
    if (!text.startsWith("[") || !text.endsWith("]")) {
      return isValid(text);
    }
    String inner = text.substring(1, text.length() - 1);
    return inner.regionMatches(true, 0, "IPv6:", 0, 5) ? isV6(inner.substring(5)) : isValid(inner);
  }

  private static boolean isV4(String text) {
    String[] parts = text.split("\\.", -1);
    return parts.length == 4
        && Stream.of(parts).allMatch(part -> isNumber(part, 10, 3) && Integer.parseInt(part) < 256);
  }

  /** RFC 4291 §2.2. */
  private static boolean isV6(String text) {
    int tail = text.lastIndexOf(':') + 1;
    String plain = isV4(text.substring(tail)) ? text.substring(0, tail) + "0:0" : text;
    String[] halves = plain.split("::", -1);
    List<String> groups =
        Stream.of(halves)
            .filter(half -> !half.isEmpty())
            .flatMap(half -> Stream.of(half.split(":", -1)))
            .toList();
    return groups.stream().allMatch(group -> isNumber(group, 16, 4))
        && (halves.length == 1
            ? groups.size() == GROUPS
            : halves.length == 2 && groups.size() < GROUPS);
  }

  private static boolean isNumber(String text, int radix, int digits) {
    return !text.isEmpty()
        && text.length() <= digits
        && text.chars().allMatch(c -> c < 128 && Character.digit(c, radix) >= 0);
  }
}
