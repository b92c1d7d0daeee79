package org.sievewatch.engine.message;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** Reads a date and time (RFC 5322 §3.3), its obsolete forms (§4.3) included. */
final class DateParser {
  private static final Map<String, Integer> ZONE_HOURS =
      Map.of(
          "EDT", -4, "EST", -5, "CDT", -5, "CST", -6, "MDT", -6, "MST", -7, "PDT", -7, "PST", -8);

  private final FieldLexer in;

  DateParser(Octets value) {
    this.in = new FieldLexer(value);
  }

  Optional<MailDate> parse() {
    int start = 0;
    while (in.peek() != FieldLexer.END) {
      if (in.take(';')) {
        start = in.position();
      } else {
        in.take(in.peek());
      }
    }
    Optional<MailDate> date = from(start);
    if (date.isPresent()) {
      return date;
    }
    // A Received field may leave a parenthesis open before its date.
    return from(in.slice(0, in.length()).lastIndexOf(';') + 1);
  }

  private Optional<MailDate> from(int start) {
    in.seek(start);
    letters();
    in.take(',');
    int day = number(2);
    in.take('-');
    int month = month(letters());
    in.take('-');
    int year = year();
    int hour = number(2);
    int minute = in.take(':') ? number(2) : -1;
    int second = in.take(':') ? number(2) : 0;
    OptionalInt zone = zone();
    if (year < 0 || zone.isEmpty()) {
      return Optional.empty();
    }
    try {
      LocalDateTime local =
          LocalDateTime.of(year, month, day, hour, minute, second == 60 ? 59 : second);
      long epochSecond = local.toEpochSecond(ZoneOffset.UTC) - 60L * zone.getAsInt();
      return Optional.of(new MailDate(epochSecond, zone.getAsInt(), second == 60));
    } catch (DateTimeException notInTheCalendar) {
      return Optional.empty();
    }
  }

  private static int month(String name) {
    for (int i = 0; i < MailDate.MONTHS.size(); i++) {
      if (name.regionMatches(true, 0, MailDate.MONTHS.get(i), 0, 3)) {
        return i + 1;
      }
    }
    return -1;
  }

  private int year() {
    String digits = digits();
    if (digits.length() < 2 || digits.length() > 4) {
      return -1;
    }
    int year = Integer.parseInt(digits);
    if (digits.length() == 4) {
      return year;
    }
    return year + (digits.length() == 2 && year < 50 ? 2000 : 1900);
  }

  private OptionalInt zone() {
    String name = letters().toUpperCase(Locale.ROOT);
    if (name.equals("AM") || name.equals("PM")) {
      return OptionalInt.empty();
    }
    if (in.peek() == '+' || in.peek() == '-') {
      return MailDate.parseZone(in.takeWhile(c -> c == '+' || c == '-' || (c >= '0' && c <= '9')));
    }
    if (name.isEmpty() && in.peek() != FieldLexer.END) {
      return OptionalInt.empty();
    }
    // Any other name counts as UTC (§4.3), and so does none.
    return OptionalInt.of(60 * ZONE_HOURS.getOrDefault(name, 0));
  }

  private int number(int maxDigits) {
    String digits = digits();
    return digits.isEmpty() || digits.length() > maxDigits ? -1 : Integer.parseInt(digits);
  }

  private String digits() {
    return in.takeWhile(c -> c >= '0' && c <= '9');
  }

  private String letters() {
    return in.takeWhile(c -> (c | 0x20) >= 'a' && (c | 0x20) <= 'z');
  }
}
