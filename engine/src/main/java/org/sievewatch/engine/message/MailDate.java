package org.sievewatch.engine.message;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A time as mail gives it. Unlike {@link OffsetDateTime} it holds any four-digit zone, and second
 * 60.
 *
 * @param epochSecond of a leap second, that of the second before it
 */
public record MailDate(long epochSecond, int zoneMinutes, boolean leapSecond) {
  private static final List<String> DAYS = List.of("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");
  static final List<String> MONTHS =
      List.of("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec");

  /** The date that is a field's raw value, or that ends it after a semicolon (RFC 5260 §4). */
  public static Optional<MailDate> parse(Octets value) {
    return new DateParser(value).parse();
  }

  public static MailDate of(Instant time, ZoneId zone) {
    return new MailDate(time.getEpochSecond(), 0, false).in(zone);
  }

  /** The minutes east of UTC that {@code +hhmm} or {@code -hhmm} stands for. */
  public static OptionalInt parseZone(String zone) {
    boolean valid = zone.length() == 5 && (zone.charAt(0) == '+' || zone.charAt(0) == '-');
    for (int i = 1; valid && i < 5; i++) {
      valid = zone.charAt(i) >= '0' && zone.charAt(i) <= (i == 3 ? '5' : '9');
    }
    if (!valid) {
      return OptionalInt.empty();
    }
    int hhmm = Integer.parseInt(zone);
    return OptionalInt.of(hhmm / 100 * 60 + hhmm % 100);
  }

  public MailDate in(int minutes) {
    return new MailDate(epochSecond, minutes, leapSecond);
  }

  /** With the offset that the zone had at this time. */
  public MailDate in(ZoneId zone) {
    return in(zone.getRules().getOffset(Instant.ofEpochSecond(epochSecond)).getTotalSeconds() / 60);
  }

  public LocalDateTime local() {
    return LocalDateTime.ofEpochSecond(epochSecond + 60L * zoneMinutes, 0, ZoneOffset.UTC);
  }

  /** As {@code yyyy-mm-dd}. */
  public String date() {
    return local().toLocalDate().toString();
  }

  /** As {@code hh:mm:ss}. */
  public String time() {
    LocalDateTime local = local();
    return String.join(
        ":",
        twoDigits(local.getHour()),
        twoDigits(local.getMinute()),
        twoDigits(leapSecond ? 60 : local.getSecond()));
  }

  /** As {@code +hhmm} or {@code -hhmm}. */
  public String zone() {
    int minutes = Math.abs(zoneMinutes);
    return String.join(
        "", zoneMinutes < 0 ? "-" : "+", twoDigits(minutes / 60), twoDigits(minutes % 60));
  }

  /** As in a Date field. */
  @Override
  public String toString() {
    LocalDateTime local = local();
    return String.join(
        " ",
        DAYS.get(local.getDayOfWeek().getValue() - 1) + ",",
        twoDigits(local.getDayOfMonth()),
        MONTHS.get(local.getMonthValue() - 1),
        Integer.toString(local.getYear()),
        time(),
        zone());
  }

  /** A number from 0 to 99, as dates write it. */
  public static String twoDigits(int number) {
    return number < 10 ? "0".concat(Integer.toString(number)) : Integer.toString(number);
  }
}
