package org.sievewatch.agent.adapter.net;

import java.time.Duration;

/**
 * Bounds one exchange with a server. A limit on silence is not enough, since a reply can drip for
 * ever. Only the time spent waiting for the server counts. For the thread that reads.
 *
 * <p>At first every reply must be short, and every write begins an exchange, as in SMTP.
 */
public final class ExchangeLimit {
  /** An exchange may take so many times {@code timeout}, before what it earns by its size. */
  private static final int TIMEOUTS = 4;

  /** Each octet earns a millisecond, so a line of 8 kbit/s is fast enough. */
  private static final long NANOS_PER_OCTET = 1_000_000;

  private static final int SHORT_REPLY = 1 << 20;

  private final long patienceNanos;
  private volatile boolean longReplies;
  private long waitedNanos;
  private long octets;
  private long usefulOctets;

  ExchangeLimit(int timeoutMillis) {
    patienceNanos = Duration.ofMillis(timeoutMillis).multipliedBy(TIMEOUTS).toNanos();
  }

  /** From now on the deadline grows with what is read, and the caller bounds the size. */
  public void allowLongReplies() {
    longReplies = true;
  }

  /** The server has come a step further, so the limits start anew. */
  public void restart() {
    waitedNanos = 0;
    octets = 0;
    usefulOctets = 0;
  }

  /** What has been read so far was asked for, and keeps the time that it has earned. */
  public void keepEarned() {
    usefulOctets = octets;
  }

  /** What has been read since {@link #keepEarned} was not asked for, and earns no time. */
  public void dropEarned() {
    octets = usefulOctets;
  }

  void wrote() {
    if (!longReplies) {
      restart();
    }
  }

  void beforeRead() throws EndlessReply {
    if (!longReplies && octets > SHORT_REPLY) {
      throw new EndlessReply("within " + (SHORT_REPLY >> 20) + " MiB");
    }
    if (waitedNanos > patienceNanos + (longReplies ? octets * NANOS_PER_OCTET : 0)) {
      throw new EndlessReply("within " + TIMEOUTS + " times `timeout`");
    }
  }

  void afterRead(int count, long nanos) {
    octets += Math.max(0, count);
    waitedNanos += nanos;
  }
}
