package org.sievewatch.engine.match;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.sievewatch.engine.message.Octets;

/** A search through one value that arrives in pieces. */
public interface Scan {
  void feed(Octets piece);

  /** Whether more pieces cannot change the answer. */
  boolean settled();

  /** The answer, if the value ends here. */
  boolean found();

  /** Whether any of these finds something in the value, which is read once and folded. */
  static boolean any(List<Scan> scans, InputStream value, Collation collation) throws IOException {
    List<Scan> open = new ArrayList<>(scans);
    byte[] buffer = new byte[8192];
    int kept = 0;
    boolean more = true;
    while (more && !open.isEmpty()) {
      int filled = kept + value.readNBytes(buffer, kept, buffer.length - kept);
      more = filled == buffer.length;
      // A piece ends between two UTF-8 characters, so that it can be folded by itself.
      int end = more ? filled - 1 : filled;
      while (more && end > filled - 4 && (buffer[end] & 0xC0) == 0x80) {
        end--;
      }
      Octets piece = collation.fold(Octets.of(buffer, 0, end));
      kept = filled - end;
      System.arraycopy(buffer, end, buffer, 0, kept);
      for (Scan scan : open) {
        scan.feed(piece);
        if ((!more || scan.settled()) && scan.found()) {
          return true;
        }
      }
      open.removeIf(Scan::settled);
    }
    return false;
  }
}
