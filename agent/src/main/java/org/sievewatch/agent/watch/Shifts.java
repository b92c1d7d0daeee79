package org.sievewatch.agent.watch;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.sievewatch.agent.pass.Filter;

/** The threads of a daemon. */
final class Shifts {
  private static final Duration TO_FINISH = Duration.ofSeconds(4);
  private static final Duration TO_ABORT = Duration.ofSeconds(2);

  private final Set<Shift> running = ConcurrentHashMap.newKeySet();
  private boolean closed;

  /** Runs {@code work}, and {@code after} in any case. Once closed, the shift starts stopped. */
  synchronized Shift start(String name, Filter filter, Consumer<Shift> work, Runnable after) {
    Shift started =
        new Shift(
            name,
            filter,
            shift -> {
              try {
                work.accept(shift);
              } finally {
                shift.link().close();
                after.run();
                running.remove(shift);
              }
            });
    if (closed) {
      started.stop();
    }
    running.add(started);
    started.start();
    return started;
  }

  void rouse() {
    running.forEach(Shift::rouse);
  }

  void close() {
    synchronized (this) {
      closed = true;
    }
    running.forEach(Shift::stop);
    await(TO_FINISH);
    running.forEach(Shift::abort);
    await(TO_ABORT);
  }

  private void await(Duration atMost) {
    long end = System.nanoTime() + atMost.toNanos();
    try {
      for (Shift shift : running) {
        shift.join(Duration.ofNanos(end - System.nanoTime()));
      }
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
  }
}
