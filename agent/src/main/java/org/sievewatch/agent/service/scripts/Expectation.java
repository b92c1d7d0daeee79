package org.sievewatch.agent.service.scripts;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.json.Json;

/**
 * The actions that a test case expects, each with those of its fields that matter. They may come in
 * any order, but there must be no other.
 */
public record Expectation(List<JsonObject> actions) {
  /** Throws a {@link Failure} if this is not a list of actions. */
  public static Expectation of(JsonElement given) {
    if (!given.isJsonArray()
        || !given.getAsJsonArray().asList().stream()
            .allMatch(each -> each.isJsonObject() && each.getAsJsonObject().has("action"))) {
      throw Failure.misconfigured(
          "\"expect\" must be a list of actions, as in [{\"action\":\"keep\"}].");
    }
    return new Expectation(
        given.getAsJsonArray().asList().stream().map(JsonElement::getAsJsonObject).toList());
  }

  /** A script that fails meets no expectation, not even that of the keep which it ends in. */
  public boolean metBy(TestView result) {
    return result.error() == null && paired(actions, got(result).asList());
  }

  /** The result's actions, in the form in which they are expected. */
  public static JsonArray got(TestView result) {
    return JsonParser.parseString(Json.of(result)).getAsJsonObject().getAsJsonArray("actions");
  }

  /** Whether each expected action can have a real one of its own, and none is left over. */
  private static boolean paired(List<JsonObject> expected, List<JsonElement> got) {
    int[] owner = new int[got.size()];
    Arrays.fill(owner, -1);
    return expected.size() == got.size()
        && IntStream.range(0, expected.size())
            .allMatch(index -> pair(index, expected, got, owner, new boolean[got.size()]));
  }

  /** One that asks for less gives its action up, if it can have another. */
  private static boolean pair(
      int index, List<JsonObject> expected, List<JsonElement> got, int[] owner, boolean[] tried) {
    for (int each = 0; each < got.size(); each++) {
      if (!tried[each] && fits(expected.get(index), got.get(each).getAsJsonObject())) {
        tried[each] = true;
        if (owner[each] < 0 || pair(owner[each], expected, got, owner, tried)) {
          owner[each] = index;
          return true;
        }
      }
    }
    return false;
  }

  private static boolean fits(JsonObject expected, JsonObject got) {
    return expected.entrySet().stream()
        .allMatch(
            field ->
                field.getKey().equals("flags")
                    ? flags(field.getValue()).equals(flags(got.get("flags")))
                    : field.getValue().equals(got.get(field.getKey())));
  }

  /** Flags have no order and no case (RFC 5232 §2). */
  private static Optional<Set<String>> flags(@Nullable JsonElement list) {
    return Optional.ofNullable(list)
        .filter(JsonElement::isJsonArray)
        .map(
            flags ->
                flags.getAsJsonArray().asList().stream()
                    .map(flag -> flag.toString().toLowerCase(Locale.ROOT))
                    .collect(Collectors.toSet()));
  }
}
