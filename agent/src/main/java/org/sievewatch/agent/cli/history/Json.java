package org.sievewatch.agent.cli.history;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.function.Function;

/** The shapes that several commands print. */
final class Json {
  private Json() {}

  static <T> JsonArray array(List<T> items, Function<T, JsonElement> form) {
    JsonArray array = new JsonArray();
    items.forEach(item -> array.add(form.apply(item)));
    return array;
  }

  static JsonArray strings(List<String> texts) {
    return array(texts, JsonPrimitive::new);
  }

  static JsonObject line(String file, int line) {
    JsonObject place = new JsonObject();
    place.addProperty("file", file);
    place.addProperty("line", line);
    return place;
  }
}
