package org.sievewatch.agent.daemon;

import java.text.ParseException;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.TimeZone;
import org.quartz.CronExpression;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.ports.Journal;

/** Decides, where no scheduler is running, whether a sweep's time has come since it last ran. */
final class SweepTimes {
  private SweepTimes() {}

  /** A sweep that is seen for the first time counts from now, as it does under the daemon. */
  static boolean due(NamedSweep sweep, Journal journal, Clock clock) {
    Instant now = clock.instant();
    // A clock that was once ahead may have left a time in the future.
    Optional<Instant> last =
        journal
            .property(sweep.lastRunProperty())
            .map(Instant::parse)
            .filter(time -> !time.isAfter(now));
    if (last.isEmpty()) {
      try (Journal.Writer writer = journal.write()) {
        writer.setProperty(sweep.lastRunProperty(), now.toString());
      }
      return false;
    }
    return sweep.settings().schedule().quartz().stream()
        .anyMatch(
            cron -> next(cron, last.get(), clock).filter(time -> !time.isAfter(now)).isPresent());
  }

  private static Optional<Instant> next(String cron, Instant after, Clock clock) {
    try {
      CronExpression times = new CronExpression(cron);
      times.setTimeZone(TimeZone.getTimeZone(clock.getZone()));
      return Optional.ofNullable(times.getNextValidTimeAfter(java.util.Date.from(after)))
          .map(java.util.Date::toInstant);
    } catch (ParseException checkedWhenRead) {
      throw new IllegalArgumentException(cron, checkedWhenRead);
    }
  }
}
