package org.sievewatch.app.cli.filing;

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

  /** Looks once a second, until the thread is interrupted. */
  static Thread start() {
    Thread thread = new Thread(new MemoryRelease()::watch, "sievewatch memory");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private void watch() {
    try {
      while (true) {
        TimeUnit.SECONDS.sleep(1);
        if (isDue(Heap.now())) {
          System.gc();
          released(Heap.now());
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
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
