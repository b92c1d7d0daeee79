package org.sievewatch.agent.filter.plan;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.message.Text;
import org.sievewatch.engine.message.Unavailable;

/** Content whose size is found by reading it, when that is first asked for. */
final class CountedContent implements Content {
  private final Text text;
  private long size = -1;

  CountedContent(Text text) {
    this.text = text;
  }

  @Override
  public long size() {
    if (size < 0) {
      try (InputStream in = open()) {
        size = in.transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    }
    return size;
  }

  @Override
  public InputStream open() {
    return text.open();
  }
}
