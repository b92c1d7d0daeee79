package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Finds the end of a header. */
final class Lines {
  private Lines() {}

  /** The header with its empty line; of one that is past the limit, only enough to tell so. */
  static byte[] headerOf(InputStream in) throws IOException {
    byte[] buffer = new byte[4096];
    int length = 0;
    int lineStart = 0;
    while (length <= MessageLimits.HEADER_BYTES + 2) {
      if (length == buffer.length) {
        buffer = Arrays.copyOf(buffer, 2 * length);
      }
      int count = in.read(buffer, length, buffer.length - length);
      if (count < 0) {
        break;
      }
      for (int end = length + count; length < end; length++) {
        if (buffer[length] == '\n') {
          if (length == lineStart || (length == lineStart + 1 && buffer[lineStart] == '\r')) {
            return Arrays.copyOf(buffer, length + 1);
          }
          lineStart = length + 1;
        }
      }
    }
    return Arrays.copyOf(buffer, length);
  }
}
