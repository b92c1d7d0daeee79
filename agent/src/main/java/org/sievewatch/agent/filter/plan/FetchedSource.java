package org.sievewatch.agent.filter.plan;

import java.io.InputStream;
import java.util.function.Supplier;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.HeaderMemo;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.MessageSource;

/**
 * A message on the server: its header is here, and {@code whole} gets the rest if a run reaches for
 * it.
 */
public record FetchedSource(FetchedMessage fetched, Supplier<InputStream> whole)
    implements MessageSource {
  public Message message() {
    return fetched.memo() == HeaderMemo.NONE
        ? Message.of(this)
        : Message.of(this, fetched.memo().get(Header.class, () -> Header.of(header())));
  }

  @Override
  public byte[] header() {
    return fetched.header();
  }

  @Override
  public long size() {
    return fetched.size();
  }

  @Override
  public InputStream open() {
    return whole.get();
  }
}
