package org.sievewatch.agent.service.filing;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.report.PassReport;

/** Lets another thread end a use case after the batch at hand. */
public final class Cancellation {
  private @Nullable FilterSession running;
  private boolean cancelled;

  public synchronized void cancel() {
    cancelled = true;
    if (running != null) {
      running.stop();
    }
  }

  public synchronized boolean cancelled() {
    return cancelled;
  }

  /** Runs a pass on a session of its own, which {@link #cancel} stops. */
  PassReport run(Filter filter, Function<FilterSession, PassReport> pass) {
    try (FilterSession session = filter.newSession()) {
      register(session);
      return pass.apply(session);
    }
  }

  private synchronized void register(FilterSession session) {
    running = session;
    if (cancelled) {
      session.stop();
    }
  }
}
