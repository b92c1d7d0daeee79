package org.sievewatch.agent.ports;

import java.time.Duration;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;

/** Waits. It is injected beside the clock, so that tests need not. */
@FunctionalInterface
public interface Sleeper {
  /** Really waits; an interrupt ends the wait with a {@link Failure}. */
  Sleeper REAL =
      time -> {
        try {
          Thread.sleep(Math.max(0, time.toMillis()));
        } catch (InterruptedException stopped) {
          Thread.currentThread().interrupt();
          throw new Failure(Problem.Severity.DEFERRED, "stopped", "stopped while waiting", stopped);
        }
      };

  void sleep(Duration time);
}
