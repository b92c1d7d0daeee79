package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The header of a message or of a MIME part, split into fields when first read. Names are compared
 * without regard to case; a line that is no field is passed over.
 */
public final class Header {
  private static final int NAMES_KEPT = 32;

  private final String text;
  private @Nullable List<Field> fields;
  private final Map<String, List<Field>> byName = new HashMap<>(4);

  /** From the lines before the empty one. */
  Header(Octets lines) {
    this.text = lines.latin1();
  }

  /** The header at the start of these octets: all of them, or those before an empty line. */
  public static Header of(byte[] octets) {
    String text = new String(octets, ISO_8859_1);
    int at = 0;
    while (at < text.length() && text.charAt(at) != '\n' && !text.startsWith("\r\n", at)) {
      at = nextLine(text, at);
    }
    return new Header(Octets.ofLatin1(text.substring(0, at)));
  }

  /** The header as it is written, without the empty line. */
  public Octets octets() {
    return Octets.ofLatin1(text);
  }

  /** Every field, in order. */
  public List<Field> fields() {
    if (fields == null) {
      fields = Collections.unmodifiableList(split());
    }
    return fields;
  }

  private List<Field> split() {
    List<Field> found = new ArrayList<>(32);
    int colon = -1;
    for (int start = 0, end; start < text.length(); start = end) {
      int firstLineEnd = nextLine(text, start);
      end = firstLineEnd;
      while (end < text.length() && (text.charAt(end) == ' ' || text.charAt(end) == '\t')) {
        end = nextLine(text, end);
      }
      if (colon < start) {
        colon = text.indexOf(':', start);
      }
      if (colon < 0) {
        break;
      }
      if (colon > start && colon < firstLineEnd) {
        found.add(new Field(text, start, colon, end));
      }
    }
    return found;
  }

  static int nextLine(String text, int from) {
    int end = text.indexOf('\n', from);
    return end < 0 ? text.length() : end + 1;
  }

  /** The fields of this name, in order. */
  public List<Field> fields(String name) {
    List<Field> named = byName.get(name);
    if (named == null) {
      List<Field> all = fields();
      List<Field> found = new ArrayList<>(2);
      for (int i = 0; i < all.size(); i++) {
        if (all.get(i).isNamed(name)) {
          found.add(all.get(i));
        }
      }
      named = List.copyOf(found);
      if (byName.size() < NAMES_KEPT) {
        byName.put(name, named);
      }
    }
    return named;
  }

  public Optional<Field> first(String name) {
    List<Field> named = fields(name);
    return named.isEmpty() ? Optional.empty() : Optional.of(named.get(0));
  }

  public boolean has(String name) {
    return !fields(name).isEmpty();
  }

  /** {@link Field#raw} of each field of this name. */
  public List<Octets> raw(String name) {
    List<Octets> values = new ArrayList<>();
    for (Field field : fields(name)) {
      values.add(field.raw());
    }
    return values;
  }

  /** {@link Field#decoded} of each field of this name. */
  public List<Octets> decoded(String name) {
    List<Octets> values = new ArrayList<>();
    for (Field field : fields(name)) {
      values.add(field.decoded());
    }
    return values;
  }

  /** The addresses in all fields of this name. */
  public List<Address> addresses(String name) {
    List<Address> values = new ArrayList<>();
    for (Field field : fields(name)) {
      values.addAll(field.addresses());
    }
    return values;
  }

  /** All fields as a reader sees them: each on one line, and decoded. */
  Octets decoded() {
    StringBuilder lines = new StringBuilder();
    for (Field field : fields()) {
      lines.append(field.name()).append(": ").append(field.decoded().latin1()).append("\r\n");
    }
    return Octets.ofLatin1(lines.toString());
  }

  /** Whether every line belongs to a field. */
  public boolean isWellFormed() {
    int length = 0;
    for (Field field : fields()) {
      length += Field.isName(field.name()) ? field.end - field.start : 0;
    }
    return length == text.length();
  }
}
