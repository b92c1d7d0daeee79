package org.sievewatch.agent.adapter.imap;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.sievewatch.agent.model.ServerFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** IDLE (RFC 2177). DONE's reply is never waited for: it comes back with the next commands'. */
final class Idling {
  private static final Logger LOG = LoggerFactory.getLogger(Idling.class);

  /** AOL drops an IDLE after five minutes, and many a NAT forgets a connection as soon. */
  private static final Duration RENEWAL = Duration.ofSeconds(230);

  /**
   * How often the clock is read. A sleeping machine stops the socket's timer, but not the clock.
   */
  private static final long CLOCK_CHECK_MILLIS = 5_000;

  private static final Duration SLEEP = Duration.ofSeconds(30);

  /** After a sleep the connection is likely dead, and mail is likely waiting. */
  private static final long PROBE_MILLIS = 10_000;

  private static final Duration BRIEF = Duration.ofSeconds(5);

  private final Pipeline pipeline;
  private final ImapConnection connection;
  private final Clock clock;
  private final Object lock = new Object();
  private volatile boolean woken;
  private boolean refused;
  private boolean untilLoss;

  /** Whether the server waits for DONE, which must be sent only once. Guarded by the lock. */
  private boolean owesDone;

  Idling(Pipeline pipeline, Clock clock) {
    this.pipeline = pipeline;
    this.connection = pipeline.connection();
    this.clock = clock;
  }

  boolean possible() {
    return !refused && pipeline.offered().has("IDLE");
  }

  /** With {@code endsOnLoss}, it also ends when a message leaves the folder. */
  boolean idle(Duration atMost, boolean endsOnLoss) {
    untilLoss = endsOnLoss;
    try {
      Duration left = atMost;
      boolean timeWasUp = true;
      while (timeWasUp && left.compareTo(Duration.ZERO) > 0 && !over()) {
        Duration round = left.compareTo(RENEWAL) < 0 ? left : RENEWAL;
        pipeline.awaitAll();
        connection.shrink();
        timeWasUp = !over() && (possible() ? idleOnce(round) : rest(round));
        left = left.minus(round);
      }
      return pipeline.selection().announced();
    } finally {
      woken = false;
    }
  }

  private boolean over() {
    return woken || pipeline.selection().announced() || (untilLoss && pipeline.selection().lost());
  }

  /** Returns whether the time ran out with nothing else happening. */
  private boolean idleOnce(Duration length) {
    Idle idle = new Idle();
    pipeline.queue(idle);
    pipeline.send();
    while (!idle.begun && !idle.ended) {
      pipeline.readOne();
    }
    synchronized (lock) {
      owesDone = !idle.ended;
    }
    long betweenChecks = Math.min(CLOCK_CHECK_MILLIS, connection.endpoint().timeoutMillis());
    long deadline = System.nanoTime() + length.toNanos();
    Instant seen = clock.instant();
    Instant end = seen.plus(length);
    while (!idle.ended && !over()) {
      Instant now = clock.instant();
      if (now.isAfter(seen.plus(SLEEP))) {
        probe();
        return false;
      }
      seen = now;
      long leftMillis = (deadline - System.nanoTime()) / 1_000_000;
      if (leftMillis <= 0 || !now.isBefore(end)) {
        done();
        return true;
      }
      if (connection.awaitReply(Math.min(betweenChecks, leftMillis))) {
        pipeline.readOne();
      }
    }
    done();
    return false;
  }

  private void probe() {
    done();
    if (!connection.awaitReply(Math.min(PROBE_MILLIS, connection.endpoint().timeoutMillis()))) {
      throw connection.fail(
          ServerFailure.Kind.LOST, "does not answer since this machine slept. Connecting again.");
    }
    pipeline.awaitAll();
  }

  /** Stands in for an IDLE that the server will not have, so that no caller spins. */
  private boolean rest(Duration length) {
    long deadline = System.nanoTime() + length.toNanos();
    synchronized (lock) {
      try {
        for (long left = length.toNanos();
            left > 0 && !woken;
            left = deadline - System.nanoTime()) {
          TimeUnit.NANOSECONDS.timedWait(lock, left);
        }
      } catch (InterruptedException stopped) {
        Thread.currentThread().interrupt();
        return false;
      }
    }
    return !woken;
  }

  /** For any thread. The reply to DONE is what frees the reader. */
  void wake() {
    synchronized (lock) {
      woken = true;
      lock.notifyAll();
      done();
    }
  }

  private void done() {
    synchronized (lock) {
      if (owesDone) {
        owesDone = false;
        connection.addLine("DONE");
        connection.push();
      }
    }
  }

  /** Keeps {@link #wake} from sending DONE, and returns whether that was still owed. */
  boolean stop() {
    synchronized (lock) {
      boolean owed = owesDone;
      owesDone = false;
      return owed;
    }
  }

  private final class Idle extends Command {
    boolean begun;
    boolean ended;
    private long begunAt;

    Idle() {
      super(Kind.PLAIN, "IDLE");
    }

    @Override
    boolean begin() {
      return true;
    }

    @Override
    void proceed() {
      begun = true;
      begunAt = System.nanoTime();
    }

    @Override
    void end(Status status) {
      ended = true;
      // One that the server ends at once by itself would make the caller spin.
      boolean brief = System.nanoTime() - begunAt < BRIEF.toNanos();
      if (!begun || (stop() && brief)) {
        refused = true;
        LOG.info(
            "{} refuses IDLE with {}; polling instead", connection.endpoint(), status.quoted());
      }
    }
  }
}
