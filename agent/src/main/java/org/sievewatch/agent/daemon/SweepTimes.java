package org.sievewatch.agent.daemon;

import java.text.ParseException;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.TimeZone;
import org.quartz.CronExpression;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;

/** Decides, where no scheduler is running, whether a sweep's time has come since it last ran. */
public final class SweepTimes {
  private SweepTimes() {}

  /** A sweep that is seen for the first time counts from now, as it does under the daemon. */
  static void startCounting(NamedSweep sweep, Journal journal, Clock clock) {
    if (lastRun(sweep, journal, clock).isEmpty()) {
      try (Journal.Writer writer = journal.write()) {
        writer.setProperty(sweep.lastRunProperty(), clock.instant().toString());
      }
    }
  }

  public static boolean due(NamedSweep sweep, JournalReader journal, Clock clock) {
    Optional<Instant> last = lastRun(sweep, journal, clock);
    return last.isPresent()
        && sweep.settings().schedule().quartz().stream()
            .flatMap(cron -> next(cron, last.get(), clock).stream())
            .anyMatch(time -> !time.isAfter(clock.instant()));
  }

  /** A clock that was once ahead may have left a time in the future, which counts as none. */
  private static Optional<Instant> lastRun(NamedSweep sweep, JournalReader journal, Clock clock) {
    return journal
        .property(sweep.lastRunProperty())
        .map(Instant::parse)
        .filter(time -> !time.isAfter(clock.instant()));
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
