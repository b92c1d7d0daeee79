package org.sievewatch.config;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;

/** A moment as people write it: a date, a date and time, or an age. */
public sealed interface When {
  /** The moment, by this clock's time and zone. */
  Instant at(Clock clock);

  /** So long ago. */
  record Age(Duration age) implements When {
    @Override
    public Instant at(Clock clock) {
      return clock.instant().minus(age);
    }
  }

  /** A time in the local zone; a date alone is its midnight. */
  record Local(LocalDateTime time) implements When {
    @Override
    public Instant at(Clock clock) {
      return time.atZone(clock.getZone()).toInstant();
    }
  }

  /** A time that names its offset. */
  record Exact(Instant instant) implements When {
    @Override
    public Instant at(Clock clock) {
      return instant;
    }
  }

  /** Throws {@link IllegalArgumentException}, with a message for the user. */
  static When parse(String text) {
    String iso = text.strip().replace(' ', 'T');
    try {
      if (iso.indexOf('-') < 0) {
        return new Age(Durations.parse(text));
      }
      if (iso.length() <= "2026-03-01".length()) {
        return new Local(LocalDate.parse(iso).atStartOfDay());
      }
      var time =
          java.time.format.DateTimeFormatter.ISO_DATE_TIME.parseBest(
              iso, Instant::from, LocalDateTime::from);
      return time instanceof Instant instant ? new Exact(instant) : new Local((LocalDateTime) time);
    } catch (DateTimeParseException | IllegalArgumentException wrong) {
      throw new IllegalArgumentException(
          "\""
              + text
              + "\" is not a time. Write a date (2026-03-01), a date and time"
              + " (2026-03-01T14:30) or an age (30d, 12h).",
          wrong);
    }
  }
}
