package org.sievewatch.app.cli.filing;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Gives memory back to the system once the daemon has gone quiet. The JVM shrinks its heap only in
 * a full collection, and an idle program never causes one. This is not the library's business,
 * since its heap belongs to another program.
 */
final class MemoryRelease {
  /** What the heap holds and what the JVM has taken for it, in bytes. */
  record Heap(long used, long taken) {
    static Heap now() {
      Runtime runtime = Runtime.getRuntime();
      return new Heap(runtime.totalMemory() - runtime.freeMemory(), runtime.totalMemory());
    }
  }

  private static final long QUIET = 1 << 20;
  private static final long WORTH_IT = 8 << 20;

  private Heap last = new Heap(0, 0);
  private long takenAfterRelease;

  /** Looks once a second, until the result is shut down. */
  static ScheduledExecutorService start() {
    MemoryRelease release = new MemoryRelease();
    ScheduledExecutorService timer =
        Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "sievewatch memory"));
    var unused = timer.scheduleWithFixedDelay(release::look, 1, 1, TimeUnit.SECONDS);
    return timer;
  }

  private void look() {
    if (isDue(Heap.now())) {
      System.gc();
      released(Heap.now());
    }
  }

  /** Whether next to nothing was allocated since the last look, and the heap has grown. */
  boolean isDue(Heap now) {
    long allocated = now.used() - last.used();
    last = now;
    return allocated >= 0 && allocated < QUIET && now.taken() > takenAfterRelease + WORTH_IT;
  }

  void released(Heap now) {
    last = now;
    takenAfterRelease = now.taken();
  }
}
