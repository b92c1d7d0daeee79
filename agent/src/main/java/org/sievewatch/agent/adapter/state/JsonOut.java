package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a JSON object in pure ASCII, so that NUL and lone surrogates survive any database. Zero,
 * false and empty values are left out. It runs four times for each message, hence the plain array.
 */
final class JsonOut {
  private byte[] json = new byte[512];
  private int length;

  JsonOut() {
    put('{');
  }

  JsonOut text(String name, String value) {
    if (!value.isEmpty()) {
      name(name).quote(value);
    }
    return this;
  }

  JsonOut number(String name, long value) {
    return value == 0 ? this : name(name).put(Long.toString(value));
  }

  JsonOut flag(String name, boolean value) {
    return value ? name(name).put("true") : this;
  }

  /** As seconds since 1970 and nanoseconds. */
  JsonOut time(String name, @Nullable Instant value) {
    if (value != null) {
      name(name).put('[').put(Long.toString(value.getEpochSecond()));
      put(',').put(Integer.toString(value.getNano())).put(']');
    }
    return this;
  }

  JsonOut texts(String name, List<String> values) {
    return list(name, values, JsonOut::quote);
  }

  JsonOut indexes(String name, List<Integer> values) {
    return list(name, values, (out, value) -> out.put(value.toString()));
  }

  <T> JsonOut object(String name, T value, BiConsumer<JsonOut, T> fields) {
    return name(name).braces(value, fields);
  }

  <T> JsonOut objects(String name, Collection<T> values, BiConsumer<JsonOut, T> fields) {
    return list(name, values, (out, value) -> out.braces(value, fields));
  }

  String end() {
    put('}');
    return new String(json, 0, length, ISO_8859_1);
  }

  private <T> JsonOut braces(T value, BiConsumer<JsonOut, T> fields) {
    fields.accept(put('{'), value);
    return put('}');
  }

  private <T> JsonOut list(String name, Collection<T> values, BiConsumer<JsonOut, T> item) {
    if (values.isEmpty()) {
      return this;
    }
    name(name);
    char before = '[';
    for (T value : values) {
      item.accept(put(before), value);
      before = ',';
    }
    return put(']');
  }

  private JsonOut name(String name) {
    if (json[length - 1] != '{') {
      put(',');
    }
    return put('"').put(name).put('"').put(':');
  }

  private void quote(String text) {
    put('"');
    char[] chars = text.toCharArray();
    room(6 * chars.length);
    byte[] out = json;
    int at = length;
    for (char c : chars) {
      if (c < ' ' || c > '~') {
        out[at++] = '\\';
        out[at++] = 'u';
        for (int worker = 12; worker >= 0; worker -= 4) {
          out[at++] = (byte) Character.forDigit((c >> worker) & 0xF, 16);
        }
      } else {
        if (c == '"' || c == '\\') {
          out[at++] = '\\';
        }
        out[at++] = (byte) c;
      }
    }
    length = at;
    put('"');
  }

  @SuppressWarnings("deprecation") // Right for ASCII, and the only copy that allocates nothing.
  private JsonOut put(String ascii) {
    room(ascii.length());
    ascii.getBytes(0, ascii.length(), json, length);
    length += ascii.length();
    return this;
  }

  private JsonOut put(char ascii) {
    room(1);
    json[length++] = (byte) ascii;
    return this;
  }

  private void room(int more) {
    if (length + more > json.length) {
      json = Arrays.copyOf(json, length + Math.max(length, more));
    }
  }
}
