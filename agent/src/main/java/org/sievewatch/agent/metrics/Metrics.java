package org.sievewatch.agent.metrics;

import java.time.Duration;
import java.util.List;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.Run;

/** What the daemon counts. Micrometer is loaded only behind {@link MetricsServer}. */
public interface Metrics extends AutoCloseable {
  Metrics NONE = new Metrics() {};

  /** A message has no open step any more. */
  default void settled(Entry entry) {}

  default void passed(Run.Kind kind, Duration took, List<Problem> problems) {}

  @Override
  default void close() {}
}
