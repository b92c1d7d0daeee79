package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Steps through a stream line by line, and holds only the start of a long line. */
final class LineReader {
  private final InputStream in;
  private final byte[] buffer;

  /** What the buffer holds: a string is searched many times as fast as an array. */
  private @Nullable String text;

  private long bufferStart;
  private int filled;
  private int from;
  private int to;
  private boolean startsLine;
  private int lineEnd = 1;
  private int previousLineEnd;

  LineReader(InputStream in, int longestLine) {
    this.in = in;
    this.buffer = new byte[longestLine];
  }

  /** Moves to the next line, or to the next piece of a long one; false at the end. */
  boolean next() throws IOException {
    startsLine = lineEnd > 0;
    previousLineEnd = start() == 0 && to == 0 ? 0 : lineEnd;
    from = to;
    while (true) {
      int at = text().indexOf('\n', from);
      if (at >= 0) {
        to = at + 1;
        lineEnd = at > from && buffer[at - 1] == '\r' ? 2 : 1;
        return true;
      }

      if (!refill()) {
        // A piece never ends between CR and LF.
        to = filled == buffer.length && buffer[filled - 1] == '\r' ? filled - 1 : filled;
        lineEnd = 0;
        return to > from;
      }
    }
  }

  /** Passes over all that is left, without looking for lines. */
  void skipRest() throws IOException {
    do {
      from = filled;
    } while (refill());
    to = 0;
  }

  private String text() {
    if (text == null) {
      text = new String(buffer, 0, filled, ISO_8859_1);
    }
    return text;
  }

  private boolean refill() throws IOException {
    text = null;
    System.arraycopy(buffer, from, buffer, 0, filled - from);
    bufferStart += from;
    filled -= from;
    from = 0;
    int count = in.read(buffer, filled, buffer.length - filled);
    filled += Math.max(count, 0);
    MessageLimits.checkSize(bufferStart + filled);
    return count > 0;
  }

  long start() {
    return bufferStart + from;
  }

  long end() {
    return bufferStart + to;
  }

  /** Where the line before this one ended, without its line end. */
  long previousEnd() {
    return start() - previousLineEnd;
  }

  boolean isEmptyLine() {
    return startsLine && to - from == lineEnd;
  }

  boolean startsWithDashes() {
    return startsLine && to - from > 2 && buffer[from] == '-' && buffer[from + 1] == '-';
  }

  Octets octets() {
    return Octets.of(buffer, from, to);
  }
}
