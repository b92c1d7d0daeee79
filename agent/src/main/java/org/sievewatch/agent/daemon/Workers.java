package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.sievewatch.agent.filter.WritingFilter;

/** The threads of one account. */
final class Workers {
  private static final Duration TO_FINISH = Duration.ofSeconds(4);
  private static final Duration TO_ABORT = Duration.ofSeconds(2);

  private final Set<Worker> running = ConcurrentHashMap.newKeySet();
  private boolean closed;

  /** Runs {@code work}, and {@code after} in any case. Once closed, the worker starts stopped. */
  synchronized Worker start(
      String name, WritingFilter filter, Consumer<Worker> work, Runnable after) {
    Worker started =
        new Worker(
            name,
            filter,
            worker -> {
              try {
                work.accept(worker);
              } finally {
                worker.session().close();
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

  /** Closes several at once, so that they share the time that they are given to end. */
  static void closeAll(List<Workers> all) {
    all.forEach(Workers::stop);
    await(all, TO_FINISH);
    all.forEach(workers -> workers.running.forEach(Worker::abort));
    await(all, TO_ABORT);
  }

  private void stop() {
    synchronized (this) {
      closed = true;
    }
    running.forEach(Worker::stop);
  }

  private static void await(List<Workers> all, Duration atMost) {
    long end = System.nanoTime() + atMost.toNanos();
    try {
      for (Workers workers : all) {
        for (Worker worker : workers.running) {
          worker.join(Duration.ofNanos(end - System.nanoTime()));
        }
      }
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
  }
}
