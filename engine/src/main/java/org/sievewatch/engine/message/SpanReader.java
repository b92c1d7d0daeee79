package org.sievewatch.engine.message;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads spans of a message through one stream, which is opened again only to go back. */
final class SpanReader implements Closeable {
  /** Opens the message from its start. */
  interface Opener {
    InputStream open() throws IOException;
  }

  private final Opener source;
  private final LongConsumer skipping;
  private @Nullable InputStream in;
  private long position;

  /** {@code skipping} is told of the octets that are passed over, which may mean reading them. */
  SpanReader(Opener source, LongConsumer skipping) {
    this.source = source;
    this.skipping = skipping;
  }

  /** These spans, one after the other. Closing the result leaves this reader open. */
  InputStream open(List<Span> spans) {
    return new Joined(spans, () -> {});
  }

  /** These spans, through a reader of their own. */
  static InputStream open(MessageSource source, List<Span> spans) {
    SpanReader reader = new SpanReader(source::open, octets -> {});
    return reader.new Joined(spans, reader);
  }

  private int read(Span span, long at, byte[] into, int offset, int length) throws IOException {
    int wanted = (int) Math.min(length, span.to() - at);
    Octets added = span.added();
    if (added != null) {
      System.arraycopy(added.slice((int) at, (int) at + wanted).toBytes(), 0, into, offset, wanted);
      return wanted;
    }
    if (in == null || at < position) {
      close();
      in = source.open();
      position = 0;
    }
    skipping.accept(at - position);
    in.skipNBytes(at - position);
    int count = in.read(into, offset, wanted);
    if (count < 0 && span.to() != Span.END) {
      throw new EOFException("it has become shorter since it was first read");
    }
    position = at + Math.max(count, 0);
    MessageLimits.checkSize(position);
    return count;
  }

  @Override
  public void close() throws IOException {
    InputStream open = in;
    in = null;
    if (open != null) {
      open.close();
    }
  }

  private final class Joined extends InputStream {
    private final List<Span> spans;
    private final Closeable owned;
    private int index;
    private long done;

    Joined(List<Span> spans, Closeable owned) {
      this.spans = spans;
      this.owned = owned;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (length == 0) {
        return 0;
      }
      for (; index < spans.size(); index++, done = 0) {
        Span span = spans.get(index);
        int count =
            done == span.length()
                ? -1
                : SpanReader.this.read(span, span.from() + done, into, offset, length);
        if (count >= 0) {
          done += count;
          return count;
        }
      }
      return -1;
    }

    @Override
    public void close() throws IOException {
      owned.close();
    }
  }
}
