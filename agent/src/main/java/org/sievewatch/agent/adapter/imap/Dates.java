package org.sievewatch.agent.adapter.imap;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** IMAP's dates (RFC 3501 §9), by hand: one is read for every message. */
final class Dates {
  private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
  private static final String SHAPE = "00-???-0000 00:00:00 ?0000";
  private static final Instant FIRST = Instant.ofEpochSecond(-62_135_596_800L);
  private static final Instant LAST = Instant.ofEpochSecond(253_402_300_799L);

  private Dates() {}

  /** Null unless it is like {@code 17-Jul-1996 02:44:25 -0700}; the day may have one digit. */
  static @Nullable Instant parse(String said) {
    String text = said.strip();
    text = text.length() == SHAPE.length() - 1 ? "0" + text : text;
    if (!hasShape(text)) {
      return null;
    }
    int month = 0;
    while (month < 12 && !text.regionMatches(true, 3, MONTHS, month * 3, 3)) {
      month++;
    }
    char sign = text.charAt(21);
    if (sign != '+' && sign != '-') {
      return null;
    }
    int offset = number(text, 22, 24) * 3600 + number(text, 24, 26) * 60;
    try {
      return LocalDateTime.of(
              number(text, 7, 11),
              month + 1,
              number(text, 0, 2),
              number(text, 12, 14),
              number(text, 15, 17),
              Math.min(number(text, 18, 20), 59))
          .toInstant(ZoneOffset.UTC)
          .minusSeconds(sign == '+' ? offset : -offset);
    } catch (DateTimeException noSuchDay) {
      return null;
    }
  }

  private static boolean hasShape(String text) {
    boolean fits = text.length() == SHAPE.length();
    for (int i = 0; fits && i < SHAPE.length(); i++) {
      char wanted = SHAPE.charAt(i);
      char found = text.charAt(i);
      fits = wanted == '0' ? found >= '0' && found <= '9' : wanted == '?' || wanted == found;
    }
    return fits;
  }

  private static int number(String digits, int from, int to) {
    int value = 0;
    for (int i = from; i < to; i++) {
      value = value * 10 + digits.charAt(i) - '0';
    }
    return value;
  }

  /** The day in UTC, for SEARCH. */
  static String day(Instant instant) {
    LocalDateTime time = inUtc(instant);
    int month = (time.getMonthValue() - 1) * 3;
    return padded(time.getDayOfMonth(), 2)
        + ("-" + MONTHS.substring(month, month + 3) + "-")
        + padded(time.getYear(), 4);
  }

  /** For APPEND. */
  static String dayAndTime(Instant instant) {
    LocalDateTime time = inUtc(instant);
    return day(instant)
        + (" " + padded(time.getHour(), 2))
        + (":" + padded(time.getMinute(), 2))
        + (":" + padded(time.getSecond(), 2))
        + " +0000";
  }

  /** A year has four digits. */
  private static LocalDateTime inUtc(Instant instant) {
    Instant bounded = instant.isBefore(FIRST) ? FIRST : instant.isAfter(LAST) ? LAST : instant;
    return LocalDateTime.ofInstant(bounded, ZoneOffset.UTC);
  }

  private static String padded(int value, int width) {
    String digits = Integer.toString(value);
    return "0".repeat(width - digits.length()) + digits;
  }
}
