package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.sievewatch.agent.filter.Filter;

/** The threads of a daemon. */
final class Workers {
  private static final Duration TO_FINISH = Duration.ofSeconds(4);
  private static final Duration TO_ABORT = Duration.ofSeconds(2);

  private final Set<Worker> running = ConcurrentHashMap.newKeySet();
  private boolean closed;

  /** Runs {@code work}, and {@code after} in any case. Once closed, the shift starts stopped. */
  synchronized Worker start(String name, Filter filter, Consumer<Worker> work, Runnable after) {
    Worker started =
        new Worker(
            name,
            filter,
            worker -> {
              try {
                work.accept(worker);
              } finally {
                worker.link().close();
                after.run();
                running.remove(worker);
              }
            });
    if (closed) {
      started.stop();
    }
    running.add(started);
    started.start();
    return started;
  }

  void wakeAfterSleep() {
    running.forEach(Worker::wakeAfterSleep);
  }

  void close() {
    synchronized (this) {
      closed = true;
    }
    running.forEach(Worker::stop);
    await(TO_FINISH);
    running.forEach(Worker::abort);
    await(TO_ABORT);
  }

  private void await(Duration atMost) {
    long end = System.nanoTime() + atMost.toNanos();
    try {
      for (Worker worker : running) {
        worker.join(Duration.ofNanos(end - System.nanoTime()));
      }
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
  }
}
