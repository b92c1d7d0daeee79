package org.sievewatch.agent.metrics;

/** What the daemon counts. Micrometer is loaded only behind {@link MetricsServer}. */
public interface Metrics extends AutoCloseable {
  Metrics NONE = new Metrics() {};

  /** Messages that have been decided. */
  default void decided(List<Entry> entries) {}

  default void passed(Run.Kind kind, Duration took, List<Problem> problems) {}

  @Override
  default void close() {}
}
