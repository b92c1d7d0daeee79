package org.sievewatch.engine.message;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One header field. Its value is unfolded, decoded or parsed when first asked for. */
public final class Field {
  private final String header;
  final int start;
  private final int colon;
  final int end;
  private @Nullable Octets raw;
  private @Nullable Octets decoded;
  private @Nullable List<Address> addresses;

  Field(String header, int start, int colon, int end) {
    this.header = header;
    this.start = start;
    this.colon = colon;
    this.end = end;
  }

  /** Whether this is a field name: printable ASCII without a colon (RFC 5322 §3.6.8). */
  public static boolean isName(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c <= ' ' || c > '~' || c == ':') {
        return false;
      }
    }
    return !name.isEmpty();
  }

  /** The value, unfolded and trimmed, but not decoded. */
  public Octets raw() {
    if (raw == null) {
      int from = colon + 1;
      int to = end;
      while (from < to && Octets.isSpace(header.charAt(from))) {
        from++;
      }
      while (to > from && Octets.isSpace(header.charAt(to - 1))) {
        to--;
      }
      raw = Octets.ofLatin1(unfold(from, to));
    }
    return raw;
  }

  /** Mailers fold at a space and indent with a tab, so that tab is read as the space. */
  private String unfold(int from, int to) {
    int lineEnd = header.indexOf('\n', from);
    if (lineEnd < 0 || lineEnd >= to) {
      return header.substring(from, to);
    }
    StringBuilder value = new StringBuilder(to - from);
    int at = from;
    for (; lineEnd >= 0 && lineEnd < to; lineEnd = header.indexOf('\n', at)) {
      int stop = header.charAt(lineEnd - 1) == '\r' ? lineEnd - 1 : lineEnd;
      value.append(header.substring(at, stop)).append(' ');
      at = lineEnd + 2;
    }
    return value.append(header.substring(at, to)).toString();
  }

  /** The value as UTF-8, with encoded words decoded, and then trimmed (RFC 5228 §2.7.2, §5.7). */
  public Octets decoded() {
    if (decoded == null) {
      decoded = EncodedWords.decode(raw()).trim();
    }
    return decoded;
  }

  /** The value as an address list. */
  public List<Address> addresses() {
    if (addresses == null) {
      addresses = Address.parseList(raw());
    }
    return addresses;
  }

  /** The value as a type with parameters. It is not kept, since a message may have very many. */
  public MimeValue mimeValue() {
    return new MimeValue(raw());
  }

  /** The name as it is written. */
  public String name() {
    return header.substring(start, colon).stripTrailing();
  }

  boolean describesContent() {
    return header.regionMatches(true, start, "Content-", 0, "Content-".length());
  }

  /** The whole field as it is written, with its line end if it has one. */
  Octets octets() {
    return Octets.ofLatin1(header.substring(start, end));
  }

  public boolean isNamed(String name) {
    int length = name.length();
    if (colon - start < length) {
      return false;
    }
    for (int i = 0; i < length; i++) {
      int a = header.charAt(start + i);
      int b = name.charAt(i);
      if (a != b && ((a ^ b) != 0x20 || (a | 0x20) < 'a' || (a | 0x20) > 'z')) {
        return false;
      }
    }
    // RFC 5322 §4.5 allows white space before the colon.
    for (int i = start + length; i < colon; i++) {
      if (!Octets.isSpace(header.charAt(i))) {
        return false;
      }
    }
    return true;
  }
}
