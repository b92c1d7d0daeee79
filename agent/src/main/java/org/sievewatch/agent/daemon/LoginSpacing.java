package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Spaces out the logins at each server, at a start and after an outage alike. */
final class LoginSpacing {
  private static final long GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final java.util.function.LongSupplier nanoTime;
  private final Map<String, Long> turns = new HashMap<>();

  LoginSpacing(java.util.function.LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** Books the next turn, and says how long it is until then. */
  synchronized Duration turn(String host) {
    long now = nanoTime.getAsLong();
    long turn = turns.merge(host, now, (last, unused) -> now + Math.max(0, last + GAP_NANOS - now));
    return Duration.ofNanos(turn - now);
  }
}
