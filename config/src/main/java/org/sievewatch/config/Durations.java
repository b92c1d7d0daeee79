package org.sievewatch.config;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lengths of time as people write them: {@code 90s}, {@code 5m}, {@code 1h30m}, {@code 2w}. */
public final class Durations {
  private static final Duration LONGEST = Duration.ofDays(36_500);

  private Durations() {}

  /** Throws {@link IllegalArgumentException}, with a message for the user. */
  public static Duration parse(String text) {
    String rest = text.strip();
    Duration sum = Duration.ZERO;
    do {
      int digits = 0;
      while (digits < rest.length() && rest.charAt(digits) >= '0' && rest.charAt(digits) <= '9') {
        digits++;
      }
      int end = digits;
      while (end < rest.length() && Character.isLetter(rest.charAt(end))) {
        end++;
      }
      Duration unit = unit(rest.substring(digits, end));
      if (digits == 0 || unit == null) {
        throw new IllegalArgumentException(
            "\""
                + text
                + "\" is not a length of time. Write a whole number and s, m, h, d, w or y,"
                + " such as \"90s\", \"5m\" or \"30d\".");
      }
      if (digits <= 10) {
        sum = sum.plus(unit.multipliedBy(Long.parseLong(rest, 0, digits, 10)));
      }
      if (digits > 10 || sum.compareTo(LONGEST) > 0) {
        throw new IllegalArgumentException("\"" + text + "\" is too long. The most is \"100y\".");
      }
      rest = rest.substring(end).strip();
    } while (!rest.isEmpty());
    return sum;
  }

  /** The length in the largest unit, up to days, that holds it exactly. */
  public static String format(Duration length) {
    for (String name : List.of("d", "h", "m", "s")) {
      long unit = requireNonNull(unit(name)).toMillis();
      if (length.toMillis() % unit == 0 && (!length.isZero() || name.equals("s"))) {
        return length.toMillis() / unit + name;
      }
    }
    return length.toMillis() + "ms";
  }

  // No capitals: "6M" would be taken for months, and mean minutes.
  private static @Nullable Duration unit(String name) {
    return switch (name) {
      case "ms" -> Duration.ofMillis(1);
      case "s" -> Duration.ofSeconds(1);
      case "m" -> Duration.ofMinutes(1);
      case "h" -> Duration.ofHours(1);
      case "d" -> Duration.ofDays(1);
      case "w" -> Duration.ofDays(7);
      case "y" -> Duration.ofDays(365);
      default -> null;
    };
  }
}
