package org.sievewatch.agent.daemon.metrics;

import java.time.Duration;
import java.util.List;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;

/** What the daemon counts. Micrometer is loaded only behind {@link MetricsServer}. */
public interface Metrics extends AutoCloseable {
  Metrics NONE = new Metrics() {};

  /** A message has no open step any more. */
  default void settled(Entry entry) {}

  default void passed(Run.Kind kind, Duration took, List<Problem> problems) {}

  @Override
  default void close() {}
}
