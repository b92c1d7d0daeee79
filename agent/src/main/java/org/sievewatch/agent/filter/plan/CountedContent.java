package org.sievewatch.agent.filter.plan;

import java.io.InputStream;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.message.Text;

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
      size = text.count();
    }
    return size;
  }

  @Override
  public InputStream open() {
    return text.open();
  }
}
