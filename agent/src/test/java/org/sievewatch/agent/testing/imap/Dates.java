package org.sievewatch.agent.testing.imap;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** IMAP's dates (RFC 3501 §9). The server lives in UTC. */
final class Dates {
  private static final DateTimeFormatter DAY = DateTimeFormatter.ofPattern("d-MMM-yyyy", Locale.US);
  private static final DateTimeFormatter READ =
      DateTimeFormatter.ofPattern("d-MMM-yyyy HH:mm:ss Z", Locale.US);
  private static final DateTimeFormatter WRITE =
      DateTimeFormatter.ofPattern("dd-MMM-yyyy HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

  private Dates() {}

  static Instant day(String text) {
    return LocalDate.parse(text, DAY).atStartOfDay().toInstant(ZoneOffset.UTC);
  }

  static Instant time(String text) {
    return OffsetDateTime.parse(text.strip(), READ).toInstant();
  }

  static String format(Instant time) {
    return WRITE.format(time);
  }
}
