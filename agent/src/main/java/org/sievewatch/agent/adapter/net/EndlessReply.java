package org.sievewatch.agent.adapter.net;

import java.net.SocketTimeoutException;

/** A server keeps talking, and does not come to the end of its answer. */
public final class EndlessReply extends SocketTimeoutException {
  /** {@code limit} ends the sentence, as in "within 4m". */
  public EndlessReply(String limit) {
    super("its answer did not end " + limit);
  }
}
