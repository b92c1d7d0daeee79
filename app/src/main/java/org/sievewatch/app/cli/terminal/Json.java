package org.sievewatch.app.cli.terminal;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.function.Function;

/** The shapes that several commands print. */
public final class Json {
  private Json() {}

  public static <T> JsonArray array(List<T> items, Function<T, JsonElement> form) {
    JsonArray array = new JsonArray();
    items.forEach(item -> array.add(form.apply(item)));
    return array;
  }

  public static JsonArray strings(List<String> texts) {
    return array(texts, JsonPrimitive::new);
  }

  public static JsonObject line(String file, int line) {
    JsonObject place = new JsonObject();
    place.addProperty("file", file);
    place.addProperty("line", line);
    return place;
  }
}
