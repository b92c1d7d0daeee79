package org.sievewatch.agent.ports;

import java.time.Duration;
import java.util.List;

/** An account's SMTP server. Used by one thread at a time; it connects when first needed. */
public interface Outbox extends AutoCloseable {
  /**
   * How a send ended, with the other side's own words.
   *
   * @param pause how long it has asked to be left alone
   */
  record Result(Status status, String text, Duration pause) {
    public Result(Status status, String text) {
      this(status, text, Duration.ZERO);
    }
  }

  /** In doubt is silence after the final dot; anything unclear before it is a refusal for now. */
  enum Status {
    SENT,
    REFUSED_FOR_NOW,
    REFUSED_PERMANENTLY,
    IN_DOUBT
  }

  /**
   * Sends a message as it is.
   *
   * @param sender empty for the null sender
   * @param beforeFinalDot journals the send. If it throws, nothing is sent and this method throws
   *     the same.
   */
  Result send(String sender, List<String> recipients, Content message, Runnable beforeFinalDot);

  /** Ends the connection, if there is one. The next send makes another. */
  @Override
  void close();
}
