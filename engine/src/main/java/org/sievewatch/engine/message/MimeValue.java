package org.sievewatch.engine.message;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The value of a field such as Content-Type: a type, perhaps a subtype, and parameters. */
public final class MimeValue {
  private static final int MAX_SECTION_DIGITS = 6;

  private final String type;
  private final String subtype;
  private final List<Parameter> parameters = new ArrayList<>(2);

  private record Parameter(String name, String value) {}

  MimeValue(Octets raw) {
    FieldLexer in = new FieldLexer(raw);
    type = token(in);
    subtype = in.take('/') ? token(in) : "";
    while (in.peek() != FieldLexer.END) {
      String name = token(in);
      if (in.take('=')) {
        parameters.add(new Parameter(name.toLowerCase(Locale.ROOT), value(in)));
      } else if (in.peek() == '"') {
        in.quoted();
      } else if (name.isEmpty()) {
        in.take(in.peek());
      }
    }
  }

  private static String token(FieldLexer in) {
    return in.takeWhile(c -> c > ' ' && c < 127 && "()<>@,;:\\\"/[]?=".indexOf(c) < 0);
  }

  /** Mailers leave out the quotes around spaces and specials, and the semicolon before a name. */
  private static String value(FieldLexer in) {
    if (in.peek() == '"') {
      return in.quoted();
    }
    int start = in.position();
    int end = start;
    while (in.peek() != FieldLexer.END && in.peek() != ';') {
      int wordStart = in.position();
      if (end > start && !token(in).isEmpty() && in.peek() == '=') {
        in.seek(wordStart);
        break;
      }
      in.seek(wordStart);
      in.takeWhile(c -> c != ';' && !Octets.isSpace(c));
      end = in.position();
    }
    return in.slice(start, end).latin1();
  }

  /** As written; empty if there is none. */
  public String type() {
    return type;
  }

  /** As written; empty if there is none. */
  public String subtype() {
    return subtype;
  }

  /** The values of this parameter as UTF-8: joined and decoded as RFC 2231 or RFC 2047 has it. */
  public List<Octets> parameter(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    // A plain value beside an extended one is only its stand-in for old readers.
    Octets extended = extended(lower);
    if (extended != null) {
      return List.of(extended);
    }
    List<Octets> values = new ArrayList<>(1);
    for (Parameter parameter : parameters) {
      if (parameter.name.equals(lower)) {
        values.add(EncodedWords.decode(Octets.ofLatin1(parameter.value)));
      }
    }
    return values;
  }

  /** The first value, one character to an octet, with no encoded word decoded; or empty. */
  String literal(String lowerName) {
    for (Parameter parameter : parameters) {
      if (parameter.name.equals(lowerName)) {
        return parameter.value;
      }
    }
    Octets extended = extended(lowerName);
    return extended == null ? "" : extended.latin1();
  }

  private @Nullable Octets extended(String name) {
    TreeMap<Integer, Parameter> sections = new TreeMap<>();
    for (Parameter parameter : parameters) {
      if (parameter.name.startsWith(name) && parameter.name.startsWith("*", name.length())) {
        String number = parameter.name.substring(name.length()).replace("*", "");
        if (number.length() <= MAX_SECTION_DIGITS && number.chars().allMatch(Character::isDigit)) {
          sections.putIfAbsent(number.isEmpty() ? 0 : Integer.parseInt(number), parameter);
        }
      }
    }
    if (sections.isEmpty()) {
      return null;
    }
    StringBuilder joined = new StringBuilder();
    Charset charset = null;
    for (Parameter section : sections.values()) {
      String value = section.value;
      if (section.name.endsWith("*")) {
        int first = value.indexOf('\'');
        int second = value.indexOf('\'', first + 1);
        if (charset == null && joined.isEmpty() && second > 0) {
          charset = Charsets.named(value.substring(0, first));
          value = value.substring(second + 1);
        }
        value = EncodedWords.unescape(value, '%');
      }
      joined.append(value);
    }
    Octets octets = Octets.ofLatin1(joined.toString());
    return charset == null ? EncodedWords.decode(octets) : Charsets.toUtf8(octets, charset);
  }
}
