package org.sievewatch.agent.service.json;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializationContext;
import com.google.gson.JsonSerializer;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A result record as JSON. A component {@code messageId} is the field {@code message_id}; a
 * constant is written in lower case, and a time in ISO 8601. Users rely on these fields, so a
 * component of a result record is never renamed or removed.
 */
public final class Json {
  /** The component's own fields stand in its place. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.RECORD_COMPONENT)
  public @interface Inline {}

  /** The field is left out when it is null. Any other null is written. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.RECORD_COMPONENT)
  public @interface OmitNull {}

  /** The component is only for front ends that word the result themselves. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.RECORD_COMPONENT)
  public @interface Omit {}

  private record Field(String name, Method accessor, boolean inline, boolean omitNull) {}

  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          return Stream.of(type.getRecordComponents())
              .filter(component -> !component.isAnnotationPresent(Omit.class))
              .map(Json::field)
              .toList();
        }
      };

  private static final Gson GSON =
      new GsonBuilder()
          .serializeNulls()
          .registerTypeHierarchyAdapter(
              Record.class,
              (JsonSerializer<Record>) (value, type, context) -> object(value, context))
          .registerTypeHierarchyAdapter(
              Enum.class,
              (JsonSerializer<Enum<?>>)
                  (value, type, context) ->
                      new JsonPrimitive(value.name().toLowerCase(Locale.ROOT)))
          .registerTypeAdapter(
              Instant.class,
              (JsonSerializer<Instant>)
                  (value, type, context) -> new JsonPrimitive(value.toString()))
          .create();

  private Json() {}

  /** On one line. */
  public static String of(Record result) {
    return GSON.toJsonTree(result).toString();
  }

  private static Field field(RecordComponent component) {
    Method accessor = component.getAccessor();
    accessor.setAccessible(true);
    StringBuilder name = new StringBuilder();
    for (char c : component.getName().toCharArray()) {
      name.append(Character.isUpperCase(c) ? "_" + Character.toLowerCase(c) : String.valueOf(c));
    }
    return new Field(
        name.toString(),
        accessor,
        component.isAnnotationPresent(Inline.class),
        component.isAnnotationPresent(OmitNull.class));
  }

  private static JsonObject object(Record result, JsonSerializationContext context) {
    JsonObject object = new JsonObject();
    for (Field field : FIELDS.get(result.getClass())) {
      JsonElement value = context.serialize(read(field, result));
      if (field.inline()) {
        value.getAsJsonObject().asMap().forEach(object::add);
      } else if (!value.isJsonNull() || !field.omitNull()) {
        object.add(field.name(), value);
      }
    }
    return object;
  }

  private static @Nullable Object read(Field field, Record result) {
    try {
      return field.accessor().invoke(result);
    } catch (ReflectiveOperationException impossible) {
      throw new LinkageError("cannot read " + field.name(), impossible);
    }
  }
}
