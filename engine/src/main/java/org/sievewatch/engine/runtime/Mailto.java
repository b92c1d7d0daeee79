package org.sievewatch.engine.runtime;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Octets;

/**
 * A mailto URI (RFC 6068), decoded.
 *
 * @param fields the other URI headers, {@code subject} and {@code body} among them, by their names
 *     in lower case
 */
public record Mailto(List<String> to, List<String> cc, Map<String, String> fields) {
  private static final String SCHEME = "mailto:";
  private static final int MAX_RECIPIENTS = 10;

  public static boolean hasScheme(String uri) {
    return uri.regionMatches(true, 0, SCHEME, 0, SCHEME.length());
  }

  /**
   * Reads a URI.
   *
   * @throws IllegalArgumentException with what is wrong, written for the user
   */
  public static Mailto parse(String uri) {
    if (!hasScheme(uri)) {
      throw new IllegalArgumentException(
          "the only notification method is \"mailto:\", as in \"mailto:me@example.org\"");
    }
    String[] parts = uri.substring(SCHEME.length()).split("\\?", 2);
    List<String> to = addresses(decode(parts[0]));
    List<String> cc = new ArrayList<>();
    Map<String, String> fields = new LinkedHashMap<>();
    if (parts.length > 1 && !parts[1].isEmpty()) {
      for (String pair : parts[1].split("&", -1)) {
        int equals = pair.indexOf('=');
        String name = decode(pair.substring(0, Math.max(0, equals))).toLowerCase(Locale.ROOT);
        if (!Field.isName(name) || name.length() > 76) {
          throw new IllegalArgumentException("after the \"?\", write name=value, joined by \"&\"");
        }
        String value = decode(pair.substring(equals + 1));
        if (name.equals("to") || name.equals("cc")) {
          (name.equals("to") ? to : cc).addAll(addresses(value));
        } else if (fields.put(name, value) != null) {
          throw new IllegalArgumentException("it has \"" + name + "\" twice; remove one");
        }
      }
    }
    if (to.size() + cc.size() > MAX_RECIPIENTS) {
      throw new IllegalArgumentException("it has more than " + MAX_RECIPIENTS + " recipients");
    }
    return new Mailto(List.copyOf(to), List.copyOf(cc), Collections.unmodifiableMap(fields));
  }

  /** Each recipient once. */
  public List<String> recipients() {
    Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    return Stream.concat(to.stream(), cc.stream()).filter(seen::add).toList();
  }

  /** Percent-encodes every octet that is not unreserved (RFC 3986 §2.3). */
  public static Octets encode(Octets value) {
    StringBuilder encoded = new StringBuilder();
    for (int i = 0; i < value.length(); i++) {
      int octet = value.at(i);
      if (isUnreserved(octet)) {
        encoded.append((char) octet);
      } else {
        encoded.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) octet));
      }
    }
    return Octets.ofLatin1(encoded.toString());
  }

  private static boolean isUnreserved(int c) {
    return c < 128 && (Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0);
  }

  private static String decode(String part) {
    StringBuilder octets = new StringBuilder();
    for (int i = 0; i < part.length(); i++) {
      char c = part.charAt(i);
      if (c == '%'
          && i + 2 < part.length()
          && HexFormat.isHexDigit(part.charAt(i + 1))
          && HexFormat.isHexDigit(part.charAt(i + 2))) {
        octets.append((char) HexFormat.fromHexDigits(part, i + 1, i + 3));
        i += 2;
      } else if (isUnreserved(c) || "!$&'()*+,;=:@/?".indexOf(c) >= 0) {
        octets.append(c);
      } else {
        String character = Character.toString(part.codePointAt(i));
        throw new IllegalArgumentException(
            "write "
                + Fault.quote(character)
                + " as "
                + encode(Octets.of(character))
                + ", or use set :encodeurl");
      }
    }
    return Octets.ofLatin1(octets.toString()).toString();
  }

  private static List<String> addresses(String list) {
    List<String> found = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i <= list.length() && !list.isEmpty(); i++) {
      if (i == list.length() || (list.charAt(i) == ',' && !quoted)) {
        String one = list.substring(start, i);
        found.add(
            Address.parse(Octets.of(one))
                .orElseThrow(
                    () -> new IllegalArgumentException(Fault.quote(one) + " is not an address"))
                .all()
                .toString());
        start = i + 1;
      } else if (list.charAt(i) == '"' && (i == 0 || list.charAt(i - 1) != '\\')) {
        quoted = !quoted;
      }
    }
    return found;
  }
}
