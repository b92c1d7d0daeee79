package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;

/** One version of a message. */
public final class Message {
  private final MessageSource source;

  private Message(MessageSource source) {
    this.source = source;
  }

  public static Message of(MessageSource source) {
    return new Message(source);
  }

  public long size() {
    return source.size();
  }

  /** This version's octets, header and body. */
  public InputStream open() throws IOException {
    return source.open();
  }
}
