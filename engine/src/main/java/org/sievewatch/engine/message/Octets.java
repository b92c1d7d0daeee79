package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * An immutable string of octets: usually UTF-8, but invalid sequences are kept as they are.
 *
 * <p>It is held as a Latin-1 {@link String}, one octet to a character, which the JVM stores as
 * bytes and searches, compares and hashes with intrinsics. ASCII text converts without a copy.
 */
public final class Octets implements Comparable<Octets> {
  public static final Octets EMPTY = new Octets("");

  private static final byte[] TO_LOWER = flippingCase('A', 'Z');
  private static final byte[] TO_UPPER = flippingCase('a', 'z');

  private final String octets;

  /** Every rule on a field folds the same value. Threads may race to set this, harmlessly. */
  private @Nullable Octets upper;

  private Octets(String octets) {
    this.octets = octets;
  }

  /** The UTF-8 form of this text. */
  public static Octets of(String text) {
    return new Octets(isAscii(text) ? text : new String(text.getBytes(UTF_8), ISO_8859_1));
  }

  public static Octets of(byte[] bytes) {
    return of(bytes, 0, bytes.length);
  }

  public static Octets of(byte[] bytes, int from, int to) {
    return new Octets(new String(bytes, from, to - from, ISO_8859_1));
  }

  /** The inverse of {@link #latin1}: each character, which must be below 256, is one octet. */
  public static Octets ofLatin1(String octets) {
    return new Octets(octets);
  }

  /** One character for each octet, without a copy: for searching, and for a StringBuilder. */
  public String latin1() {
    return octets;
  }

  public byte[] toBytes() {
    return octets.getBytes(ISO_8859_1);
  }

  public int length() {
    return octets.length();
  }

  public boolean isEmpty() {
    return octets.isEmpty();
  }

  /** The octet at this index, from 0 to 255. */
  public int at(int index) {
    return octets.charAt(index);
  }

  public Octets slice(int from, int to) {
    return new Octets(octets.substring(from, to));
  }

  public Octets slice(int from) {
    return new Octets(octets.substring(from));
  }

  public Octets concat(Octets other) {
    return new Octets(octets.concat(other.octets));
  }

  public int indexOf(int octet) {
    return octets.indexOf(octet);
  }

  public int lastIndexOf(int octet) {
    return octets.lastIndexOf(octet);
  }

  public int indexOf(Octets part, int from) {
    return octets.indexOf(part.octets, from);
  }

  public boolean startsWith(Octets prefix) {
    return octets.startsWith(prefix.octets);
  }

  /** With A to Z in lower case, and every other octet as it is. */
  public Octets toLowerAscii() {
    return translate(TO_LOWER);
  }

  /** With a to z in upper case, and every other octet as it is. */
  public Octets toUpperAscii() {
    Octets folded = upper;
    if (folded == null) {
      folded = translate(TO_UPPER);
      upper = folded;
    }
    return folded;
  }

  /** Through a table, since a branch would be mispredicted at every other word. */
  private Octets translate(byte[] table) {
    byte[] bytes = toBytes();
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = table[bytes[i] & 0xff];
    }
    return of(bytes);
  }

  private static byte[] flippingCase(char first, char last) {
    byte[] table = new byte[256];
    for (int octet = 0; octet < table.length; octet++) {
      table[octet] = (byte) (octet >= first && octet <= last ? octet ^ 0x20 : octet);
    }
    return table;
  }

  /** Without spaces, tabs and line ends at either end. */
  public Octets trim() {
    int from = 0;
    int to = length();
    while (from < to && isSpace(at(from))) {
      from++;
    }
    while (to > from && isSpace(at(to - 1))) {
      to--;
    }
    return to - from == length() ? this : slice(from, to);
  }

  static boolean isSpace(int octet) {
    return octet == ' ' || octet == '\t' || octet == '\r' || octet == '\n';
  }

  public boolean isAscii() {
    return isAscii(octets);
  }

  static boolean isAscii(byte[] bytes, int length) {
    // The JDK's decoder looks at many octets at once.
    return new String(bytes, 0, length, US_ASCII).indexOf('\ufffd') < 0;
  }

  private static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 127) {
        return false;
      }
    }
    return true;
  }

  /** Orders by unsigned octet, as {@code i;octet} does. */
  @Override
  public int compareTo(Octets other) {
    return octets.compareTo(other.octets);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Octets that && octets.equals(that.octets);
  }

  @Override
  public int hashCode() {
    return octets.hashCode();
  }

  /** The text, read as UTF-8; an invalid sequence becomes U+FFFD. */
  @Override
  public String toString() {
    return isAscii() ? octets : new String(toBytes(), UTF_8);
  }
}
