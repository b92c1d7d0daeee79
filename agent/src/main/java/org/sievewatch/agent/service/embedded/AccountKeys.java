package org.sievewatch.agent.service.embedded;

import com.google.gson.JsonPrimitive;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Settings;

/** The keys of one account that has no configuration file. Immutable. */
public final class AccountKeys {
  public static final AccountKeys NONE = new AccountKeys(Map.of());

  private static final int LINES_BEFORE_KEYS = 2;
  private static final Pattern TABLE =
      Pattern.compile("([Uu]nder )?\\[{1,2}accounts\\.(?:embedded|NAME)(?:\\.([^\\]\\s]+))?]{1,2}");

  /** Each value is TOML, on one line. */
  private final Map<String, String> values;

  private AccountKeys(Map<String, String> values) {
    this.values = values;
  }

  /** The value is a string, number, boolean or path, or a collection or map of those. */
  public AccountKeys with(String key, Object value) {
    Map<String, String> more = new LinkedHashMap<>(values);
    more.put(key, toml(value));
    return new AccountKeys(more);
  }

  /**
   * Reads the keys as a configuration, whose relative paths start at the working folder.
   *
   * @throws InvalidConfiguration with the key in the place of each fault's file and line
   */
  public Settings settings(Path state) {
    StringBuilder text = new StringBuilder("state = " + toml(state) + "\n[accounts.embedded]\n");
    values.forEach((key, value) -> text.append(dotted(key) + " = " + value + "\n"));
    List<String> keys = List.copyOf(values.keySet());
    return Configuration.parse(
        text.toString(),
        Path.of(""),
        line -> {
          int index = line - LINES_BEFORE_KEYS - 1;
          return index < 0 || index >= keys.size()
              ? "the settings"
              : "with(" + toml(keys.get(index)) + ", ...)";
        });
  }

  /** A message with the call that sets a key, wherever it names a table of a configuration file. */
  public static String withoutTables(String message) {
    return TABLE
        .matcher(message)
        .replaceAll(
            table ->
                Matcher.quoteReplacement(
                    (table.group(1) == null ? "" : table.group(1).equals("Under ") ? "In " : "in ")
                        + "with(\""
                        + (table.group(2) == null ? "" : table.group(2) + ".")
                        + "KEY\", ...)"));
  }

  private static String dotted(Object key) {
    return Stream.of(key.toString().split("\\.", -1))
        .map(AccountKeys::toml)
        .collect(Collectors.joining("."));
  }

  private static String toml(Object value) {
    if (value instanceof Collection<?> items) {
      return items.stream().map(AccountKeys::toml).collect(Collectors.joining(", ", "[", "]"));
    } else if (value instanceof Map<?, ?> table) {
      return table.entrySet().stream()
          .map(entry -> dotted(entry.getKey()) + " = " + toml(entry.getValue()))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    // A JSON string is a TOML string.
    return value instanceof Number || value instanceof Boolean
        ? value.toString()
        : new JsonPrimitive(value.toString()).toString();
  }
}
