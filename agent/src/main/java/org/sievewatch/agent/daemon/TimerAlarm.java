package org.sievewatch.agent.daemon;

import java.time.Instant;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.TimerReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices that a timer of one account has come due. It asks the state each time, since another
 * process, such as {@code apply}, may have set one. For the supervisor's thread.
 */
final class TimerAlarm {
  private static final Logger LOG = LoggerFactory.getLogger(TimerAlarm.class);

  private final TimerReader timers;
  private Instant rang = Instant.EPOCH;
  private Instant earliestThen = Instant.EPOCH;

  TimerAlarm(TimerReader timers) {
    this.timers = timers;
  }

  /** It rings once for a timer. One that stays due is tried again with the passes' own backoff. */
  boolean rings(Instant now) {
    try {
      Optional<Instant> earliest = timers.next(Instant.EPOCH).filter(due -> !due.isAfter(now));
      if (earliest.isEmpty()
          || (earliest.get().equals(earliestThen)
              && timers.next(rang).filter(due -> !due.isAfter(now)).isEmpty())) {
        return false;
      }
      rang = now;
      earliestThen = earliest.get();
      return true;
    } catch (Failure unreadable) {
      LOG.debug("the timers cannot be read; the next pass tells of it", unreadable);
      return false;
    }
  }
}
