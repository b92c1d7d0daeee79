package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Waits that double. Each is cut by up to a quarter, so that accounts fall out of step. */
final class Backoff {
  private final Duration first;
  private final Duration longest;
  private int failures;

  Backoff(Duration first, Duration longest) {
    this.first = first;
    this.longest = longest;
  }

  /** Counts a failure, and says how long to wait after it. */
  Duration next() {
    long millis = Math.min(first.toMillis() << Math.min(failures++, 20), longest.toMillis());
    return Duration.ofMillis(millis - ThreadLocalRandom.current().nextLong(millis / 4 + 1));
  }

  int failures() {
    return failures;
  }

  void reset() {
    failures = 0;
  }
}
