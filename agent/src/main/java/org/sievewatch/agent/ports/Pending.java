package org.sievewatch.agent.ports;

import org.sievewatch.agent.model.ServerFailure;

/**
 * The answer to a command that is on its way. Asking for it sends whatever is queued, and waits.
 */
@FunctionalInterface
public interface Pending<T> {
  /** May be called again, and need not be called at all. Throws {@link ServerFailure}. */
  T get();
}
