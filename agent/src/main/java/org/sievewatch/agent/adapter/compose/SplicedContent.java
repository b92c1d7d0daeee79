package org.sievewatch.agent.adapter.compose;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;

/** Our octets around a stretch of the original, which is streamed. */
final class SplicedContent implements Content {
  private final byte[] before;
  private final @Nullable Message original;
  private final long from;
  private final long length;
  private final byte[] after;

  SplicedContent(Octets before, @Nullable Message original, long from, long length, String after) {
    this.before = before.toBytes();
    this.original = original;
    this.from = from;
    this.length = length;
    this.after = after.getBytes(UTF_8);
  }

  static Content of(String whole) {
    return new SplicedContent(Octets.of(whole), null, 0, 0, "");
  }

  @Override
  public long size() {
    return before.length + length + after.length;
  }

  @Override
  public InputStream open() throws IOException {
    InputStream middle = original == null ? InputStream.nullInputStream() : original.open();
    try {
      middle.skipNBytes(from);
    } catch (IOException e) {
      middle.close();
      throw e;
    }
    return new SequenceInputStream(
        Collections.enumeration(
            List.of(new ByteArrayInputStream(before), middle, new ByteArrayInputStream(after))));
  }
}
