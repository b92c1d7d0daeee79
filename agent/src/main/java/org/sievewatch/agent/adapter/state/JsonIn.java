package org.sievewatch.agent.adapter.state;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what {@link JsonOut} wrote. */
record JsonIn(JsonObject json) {
  /** Decodes a column; null reads as an object without fields. */
  static <T> T decode(@Nullable String column, Function<JsonIn, T> decoder) throws SQLException {
    try {
      return decoder.apply(
          new JsonIn(
              column == null
                  ? new JsonObject()
                  : JsonParser.parseString(column).getAsJsonObject()));
    } catch (RuntimeException malformed) {
      // Gson wraps a lack of memory, which says nothing of the row.
      if (malformed.getCause() instanceof OutOfMemoryError full) {
        throw full;
      }
      throw new SQLDataException("a row cannot be decoded", malformed);
    }
  }

  String text(String name) {
    return json.has(name) ? json.get(name).getAsString() : "";
  }

  long number(String name) {
    return json.has(name) ? json.get(name).getAsLong() : 0;
  }

  boolean flag(String name) {
    return json.has(name) && json.get(name).getAsBoolean();
  }

  Instant time(String name) {
    JsonArray parts = json.getAsJsonArray(name);
    return Instant.ofEpochSecond(parts.get(0).getAsLong(), parts.get(1).getAsLong());
  }

  @Nullable Instant timeIfAny(String name) {
    return json.has(name) ? time(name) : null;
  }

  List<String> texts(String name) {
    return list(name, JsonElement::getAsString);
  }

  List<Integer> indexes(String name) {
    return list(name, JsonElement::getAsInt);
  }

  JsonIn object(String name) {
    return new JsonIn(requireNonNull(json.getAsJsonObject(name), name));
  }

  <T> List<T> objects(String name, Function<JsonIn, T> decoder) {
    return list(name, item -> decoder.apply(new JsonIn(item.getAsJsonObject())));
  }

  private <T> List<T> list(String name, Function<JsonElement, T> decoder) {
    if (!json.has(name)) {
      return List.of();
    }
    List<T> items = new ArrayList<>();
    for (JsonElement item : json.getAsJsonArray(name)) {
      items.add(decoder.apply(item));
    }
    return List.copyOf(items);
  }
}
