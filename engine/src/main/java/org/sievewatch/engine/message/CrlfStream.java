package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Ends every line with CRLF. */
final class CrlfStream extends ChunkStream {
  private final byte[] in = new byte[CHUNK / 2];
  private final byte[] out = new byte[CHUNK];
  private final boolean onlyCr;
  private byte last;

  /** With {@code onlyCr}, it is CR that ends the source's lines. */
  CrlfStream(InputStream source, boolean onlyCr) {
    super(source);
    this.onlyCr = onlyCr;
  }

  @Override
  @Nullable ByteBuffer next() throws IOException {
    int count = source.read(in);
    int length = 0;
    for (int i = 0; i < count; i++) {
      byte octet = onlyCr && in[i] == '\r' ? (byte) '\n' : in[i];
      if (octet == '\n' && last != '\r') {
        out[length++] = '\r';
      }
      out[length++] = octet;
      last = octet;
    }
    return count < 0 ? null : ByteBuffer.wrap(out, 0, length);
  }
}
