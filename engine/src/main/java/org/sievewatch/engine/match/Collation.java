package org.sievewatch.engine.match;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Octets;

/** A comparator (RFC 4790). */
public interface Collation {
  /** {@code i;octet}. */
  Collation OCTET = value -> value;

  /** {@code i;ascii-casemap}, which orders by upper case (RFC 4790 §9.2). */
  Collation ASCII_CASEMAP = Octets::toUpperAscii;

  /** The form in which equal values are the same octets. */
  Octets fold(Octets value);

  /** Orders two folded values. */
  default int compare(Octets a, Octets b) {
    return a.compareTo(b);
  }

  /** Whether parts of values can be compared. If so, values can be folded piece by piece. */
  default boolean hasSubstrings() {
    return true;
  }

  /**
   * For each offset in the folded value, and for its end, the offset in the value; null if they are
   * the same.
   */
  default int @Nullable [] origins(Octets value) {
    return null;
  }

  /** As much of a value as decides how it compares with folded keys of up to this length. */
  default Octets decisiveStart(InputStream value, int keyLength) throws IOException {
    // Folding shrinks a character to no less than a quarter.
    return Octets.of(value.readNBytes(4 * keyLength + 8));
  }

  /** Whether a character is a UTF-8 sequence rather than an octet. */
  default boolean isUnicode() {
    return false;
  }
}
