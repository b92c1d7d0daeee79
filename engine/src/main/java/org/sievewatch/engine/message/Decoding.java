package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.james.mime4j.codec.Base64InputStream;
import org.apache.james.mime4j.codec.QuotedPrintableInputStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Part.Format;

/** Undoes a part's transfer encoding and charset. */
final class Decoding {
  private Decoding() {}

  static boolean knows(String encoding) {
    return List.of("", "7bit", "8bit", "binary", "base64", "quoted-printable").contains(encoding);
  }

  /** Text as UTF-8; other content as the octets that were sent. */
  static InputStream decode(InputStream raw, Format format) {
    InputStream octets = withoutTransferEncoding(raw, format);
    return format.type().equals("text") || !format.charset().isEmpty()
        ? new Utf8Stream(octets, Charsets.named(format.charset()))
        : octets;
  }

  static InputStream withoutTransferEncoding(InputStream raw, Format format) {
    return switch (format.encoding()) {
      case "base64" -> new Base64InputStream(raw, false);
      case "quoted-printable" -> new QuotedPrintableInputStream(new ShortBlanks(raw), false);
      default -> raw;
    };
  }

  /** mime4j holds a run of blanks in memory until it ends, so soft line breaks end a long one. */
  private static final class ShortBlanks extends ChunkStream {
    private static final byte[] SOFT_BREAK = {'=', '\r', '\n'};

    private final byte[] chunk = new byte[CHUNK + SOFT_BREAK.length];

    ShortBlanks(InputStream source) {
      super(source);
    }

    @Override
    @Nullable ByteBuffer next() throws IOException {
      int count = source.readNBytes(chunk, 0, CHUNK);
      int blanks = 0;
      while (blanks < count && Octets.isSpace(chunk[blanks]) && chunk[blanks] != '\n') {
        blanks++;
      }
      if (blanks == CHUNK) {
        System.arraycopy(SOFT_BREAK, 0, chunk, CHUNK, SOFT_BREAK.length);
        count = chunk.length;
      }
      return count == 0 ? null : ByteBuffer.wrap(chunk, 0, count);
    }
  }
}
