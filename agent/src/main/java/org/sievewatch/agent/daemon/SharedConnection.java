package org.sievewatch.agent.daemon;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * The connections that {@code max_connections} leaves beside those that idle. Polling and scheduled
 * passes take turns at them.
 */
final class SharedConnection {
  private final Semaphore free;

  SharedConnection(int count) {
    free = new Semaphore(count, true);
  }

  /** Waits for a connection, does the work unless the worker is stopped, and logs out. */
  void use(Worker worker, Runnable work) {
    try {
      while (!free.tryAcquire(1, TimeUnit.SECONDS)) {
        if (worker.stopped()) {
          return;
        }
      }
    } catch (InterruptedException aborted) {
      Thread.currentThread().interrupt();
      return;
    }
    try {
      work.run();
    } finally {
      worker.session().close();
      free.release();
    }
  }

  /** Whether another worker waits for its turn. */
  boolean wanted() {
    return free.hasQueuedThreads();
  }
}
