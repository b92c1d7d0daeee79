package org.sievewatch.agent.state;

import java.time.Instant;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a JSON object in pure ASCII, so that NUL and lone surrogates survive any database. Zero,
 * false and empty values are left out. It runs several times for each message, hence no library.
 */
final class JsonOut {
  private final StringBuilder json = new StringBuilder(256).append('{');
  private boolean first = true;

  JsonOut text(String name, String value) {
    if (!value.isEmpty()) {
      name(name);
      quote(value);
    }
    return this;
  }

  JsonOut number(String name, long value) {
    if (value != 0) {
      name(name).append(value);
    }
    return this;
  }

  JsonOut flag(String name, boolean value) {
    if (value) {
      name(name).append("true");
    }
    return this;
  }

  /** As seconds since 1970 and nanoseconds. */
  JsonOut time(String name, @Nullable Instant value) {
    if (value != null) {
      name(name)
          .append('[')
          .append(value.getEpochSecond())
          .append(',')
          .append(value.getNano())
          .append(']');
    }
    return this;
  }

  JsonOut texts(String name, List<String> values) {
    return list(name, values, JsonOut::quote);
  }

  JsonOut indexes(String name, List<Integer> values) {
    return list(name, values, (out, value) -> out.json.append(value.intValue()));
  }

  <T> JsonOut object(String name, T value, BiConsumer<JsonOut, T> fields) {
    name(name);
    braces(value, fields);
    return this;
  }

  <T> JsonOut objects(String name, Collection<T> values, BiConsumer<JsonOut, T> fields) {
    return list(name, values, (out, value) -> out.braces(value, fields));
  }

  String end() {
    return json.append('}').toString();
  }

  private <T> void braces(T value, BiConsumer<JsonOut, T> fields) {
    json.append('{');
    first = true;
    fields.accept(this, value);
    first = false;
    json.append('}');
  }

  private <T> JsonOut list(String name, Collection<T> values, BiConsumer<JsonOut, T> item) {
    if (!values.isEmpty()) {
      name(name);
      char before = '[';
      for (T value : values) {
        json.append(before);
        item.accept(this, value);
        before = ',';
      }
      json.append(']');
    }
    return this;
  }

  private StringBuilder name(String name) {
    json.append(first ? "\"" : ",\"");
    first = false;
    return json.append(name).append("\":");
  }

  private void quote(String text) {
    json.append('"');
    int plain = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean printable = c >= ' ' && c <= '~';
      if (!printable || c == '"' || c == '\\') {
        json.append(text.substring(plain, i)).append('\\');
        if (printable) {
          json.append(c);
        } else {
          json.append('u').append(HexFormat.of().toHexDigits(c));
        }
        plain = i + 1;
      }
    }
    json.append(text.substring(plain)).append('"');
  }
}
