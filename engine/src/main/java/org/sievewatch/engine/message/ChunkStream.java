package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream that is made a chunk at a time, from another one that it closes. */
abstract class ChunkStream extends InputStream {
  static final int CHUNK = 8192;

  final InputStream source;
  private ByteBuffer chunk = ByteBuffer.allocate(0);
  private boolean ended;

  ChunkStream(InputStream source) {
    this.source = source;
  }

  /** The next chunk, which may be empty; null at the end. */
  abstract @Nullable ByteBuffer next() throws IOException;

  private boolean fill() throws IOException {
    while (!ended && !chunk.hasRemaining()) {
      ByteBuffer next = next();
      if (next == null) {
        ended = true;
      } else {
        chunk = next;
      }
    }
    return !ended;
  }

  @Override
  public final int read() throws IOException {
    return fill() ? chunk.get() & 0xff : -1;
  }

  @Override
  public final int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, chunk.remaining());
    chunk.get(into, offset, count);
    return count;
  }

  @Override
  public final void close() throws IOException {
    source.close();
  }
}
