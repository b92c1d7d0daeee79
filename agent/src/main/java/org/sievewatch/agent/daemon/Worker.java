package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.WritingFilter;

/** A thread with a connection of its own, which other threads can end. */
final class Worker {
  private final WritingFilter filter;
  private final Thread thread;
  private FilterSession session;
  private boolean stopped;
  private boolean idling;
  private boolean woken;
  private boolean nudged;

  Worker(String name, WritingFilter filter, Consumer<Worker> work) {
    this.filter = filter;
    this.session = filter.newSession();
    // The default stack: only pages that are touched cost memory, and scripts may nest deeply.
    this.thread = new Thread(() -> work.accept(this), "sievewatch " + name);
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  synchronized FilterSession session() {
    return session;
  }

  synchronized boolean stopped() {
    return stopped;
  }

  /** Waits, unless it is stopped or roused. True if the whole time has passed. */
  synchronized boolean pause(Duration time) {
    return pause(time, false);
  }

  /** The same, but a {@link #nudge} ends it too, which counts as the whole time. */
  synchronized boolean pauseUntilNudged(Duration time) {
    boolean whole = pause(time, true);
    nudged = false;
    return whole;
  }

  /** Says that a timer is due. It ends an {@link #idle}, and leaves the connection as it is. */
  void nudge() {
    synchronized (this) {
      nudged = true;
      notifyAll();
    }
    session().wake();
  }

  /** Whether it has been nudged since this was last asked. */
  synchronized boolean takeNudge() {
    boolean was = nudged;
    nudged = false;
    return was;
  }

  private synchronized boolean pause(Duration time, boolean untilNudged) {
    long end = System.nanoTime() + time.toNanos();
    try {
      for (long left = time.toNanos();
          left > 0 && !stopped && !woken && !(untilNudged && nudged);
          left = end - System.nanoTime()) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException aborted) {
      stopped = true;
    }
    boolean whole = !stopped && !woken;
    woken = false;
    return whole;
  }

  /**
   * {@link FilterSession#idle}, which {@link #wakeAfterSleep} ends as if the connection had been
   * lost.
   */
  boolean idle(Duration atMost) {
    synchronized (this) {
      idling = true;
    }
    try {
      return session().idle(atMost);
    } finally {
      synchronized (this) {
        idling = false;
        if (session.stopped() && !stopped) {
          session.close();
          session = filter.newSession();
        }
      }
    }
  }

  /** After the machine's sleep, when a connection is most likely dead and mail has piled up. */
  synchronized void wakeAfterSleep() {
    if (idling) {
      session.abort();
    } else {
      woken = true;
      notifyAll();
    }
  }

  /** Lets a pass finish its batch. */
  void stop() {
    synchronized (this) {
      stopped = true;
      notifyAll();
    }
    session().stop();
  }

  /** Ends whatever it waits for. The journal has what was under way. */
  void abort() {
    session().abort();
    thread.interrupt();
  }

  void join(Duration atMost) throws InterruptedException {
    TimeUnit.NANOSECONDS.timedJoin(thread, atMost.toNanos());
  }
}
