package org.sievewatch.agent.service.wiring;

import java.time.Clock;
import java.util.Map;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.ports.Sleeper;

/**
 * What a filter takes from the process around it. Tests give it a clock and a sleeper of their own.
 */
public record ProcessContext(
    Map<String, String> env, Clock clock, Sleeper sleeper, BatchSizes batchSizes) {
  public static ProcessContext of(Map<String, String> env, Clock clock) {
    return new ProcessContext(env, clock, Sleeper.REAL, BatchSizes.DEFAULT);
  }
}
