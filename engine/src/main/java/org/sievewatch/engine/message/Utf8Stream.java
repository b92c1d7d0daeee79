package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import org.jspecify.annotations.Nullable;

/** Text in some charset as UTF-8: {@link Charsets#toUtf8} for a stream. */
final class Utf8Stream extends ChunkStream {
  private final CharsetDecoder decoder;
  private final ByteBuffer in = ByteBuffer.allocate(CHUNK);
  private @Nullable CharBuffer out;
  private boolean last;

  Utf8Stream(InputStream source, Charset charset) {
    super(source);
    this.decoder = Charsets.decoder(charset);
  }

  @Override
  @Nullable ByteBuffer next() throws IOException {
    if (last) {
      return null;
    }
    int count = source.read(in.array(), in.position(), in.remaining());
    last = count < 0;
    in.position(in.position() + Math.max(count, 0)).flip();
    if (decoder.charset().equals(UTF_8) && Octets.isAscii(in.array(), in.limit())) {
      ByteBuffer unchanged = in.duplicate();
      in.clear();
      return unchanged;
    }
    if (out == null) {
      out = CharBuffer.allocate(2 * CHUNK);
    }
    Charsets.decode(decoder, in, out.clear(), last);
    in.compact();
    return ByteBuffer.wrap(out.flip().toString().getBytes(UTF_8));
  }
}
