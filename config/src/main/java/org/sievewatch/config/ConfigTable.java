package org.sievewatch.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * A TOML table over its counterpart in {@code [defaults]}. A wrong value is noted as a fault and
 * read as absent, so that reading goes on and finds the other faults.
 */
final class ConfigTable {
  /** What all tables of a file share. */
  record Source(Path folder, Places places, ConfigFaults faults) {}

  private final Source source;
  private final int line;
  private final List<TomlTable> layers;
  private final Set<String> misspelt = new HashSet<>();

  private ConfigTable(Source source, int line, List<TomlTable> layers) {
    this.source = source;
    this.line = line;
    this.layers = layers;
  }

  static ConfigTable top(Source source, TomlTable file) {
    return new ConfigTable(source, 1, List.of(file)).check(Section.TOP);
  }

  Source source() {
    return source;
  }

  /** The table under a key; an empty one if there is none. */
  ConfigTable table(String key) {
    List<TomlTable> found = new ArrayList<>(2);
    for (TomlTable layer : layers) {
      Object value = layer.get(List.of(key));
      if (value instanceof TomlTable table) {
        found.add(table);
      } else if (value != null) {
        source
            .faults()
            .add(
                lineIn(layer, key),
                "`"
                    + key
                    + "` must be a table, which starts with a"
                    + " line in single brackets, such as [accounts.home] or [accounts.home.imap].");
      }
    }
    return new ConfigTable(source, line(key), found);
  }

  /** The tables of an array of tables. */
  List<ConfigTable> tables(String key) {
    Object value = value(key);
    List<ConfigTable> tables = new ArrayList<>();
    if (value instanceof TomlArray array
        && array.toList().stream().allMatch(TomlTable.class::isInstance)) {
      for (int i = 0; i < array.size(); i++) {
        tables.add(
            new ConfigTable(source, lineOf(array.inputPositionOf(i)), List.of(array.getTable(i))));
      }
    } else if (value != null) {
      fault(
          key, "each of `" + key + "` starts with double brackets: [[accounts.NAME." + key + "]].");
    }
    return tables;
  }

  ConfigTable over(ConfigTable defaults) {
    List<TomlTable> both = new ArrayList<>(layers);
    both.addAll(defaults.layers);
    return new ConfigTable(source, line, both);
  }

  /** Only the uppermost layer that has any of these keys, for keys that exclude each other. */
  ConfigTable deciding(List<String> keys) {
    for (TomlTable layer : layers) {
      if (!Collections.disjoint(layer.keySet(), keys)) {
        return new ConfigTable(source, line, List.of(layer));
      }
    }
    return new ConfigTable(source, line, List.of());
  }

  /** Notes every key that is not the section's. */
  ConfigTable check(Section section) {
    for (TomlTable layer : layers) {
      for (String key : layer.keySet()) {
        if (!section.keys().contains(key)) {
          section.meant(key).ifPresent(misspelt::add);
          source
              .faults()
              .add(lineIn(layer, key), "unknown key `" + key + "`. " + section.advice(key));
        }
      }
    }
    return this;
  }

  boolean exists() {
    return !layers.isEmpty();
  }

  boolean has(String key) {
    return value(key) != null;
  }

  boolean isTable(String key) {
    return value(key) instanceof TomlTable;
  }

  /** In the order of the file. */
  List<String> keys() {
    Set<String> keys = new LinkedHashSet<>();
    layers.forEach(layer -> keys.addAll(layer.keySet()));
    return List.copyOf(keys);
  }

  void fault(String key, String text) {
    source.faults().add(line(key), text);
  }

  /** Notes that one of these keys is needed, unless one is there, however wrong or misspelt. */
  void require(List<String> keys, String text) {
    if (keys.stream().noneMatch(key -> has(key) || misspelt.contains(key))) {
      source.faults().add(line, text);
    }
  }

  /** Text that may hold any character. */
  Optional<String> verbatim(String key) {
    Object value = value(key);
    if (value instanceof String text && !text.isBlank()) {
      return Optional.of(text);
    }
    return wrong(
        key,
        value instanceof String
            ? "is empty. Give it a value, or remove the line."
            : "must be text, between quotes.");
  }

  /** One line of text. */
  Optional<String> text(String key) {
    return verbatim(key).filter(text -> isOneLine(key, text));
  }

  Optional<String> command(String key) {
    return verbatim(key)
        .filter(
            text -> !text.matches("(?s)(.*[\\s\"])?[A-Za-z]:\\p{Cntrl}.*") || isOneLine(key, text));
  }

  /** Text as a parser reads it, which may throw {@link IllegalArgumentException}. */
  <T> Optional<T> parsed(String key, Function<String, T> parser) {
    try {
      return text(key).map(String::strip).map(parser);
    } catch (IllegalArgumentException refused) {
      fault(key, "`" + key + "`: " + refused.getMessage());
      return Optional.empty();
    }
  }

  Optional<Path> path(String key) {
    return parsed(key, text -> source.places().resolve(source.folder(), text));
  }

  Duration duration(String key, Duration otherwise) {
    if (value(key) instanceof Long number) {
      fault(
          key,
          "`"
              + key
              + "` needs a unit and quotes, as in "
              + key
              + " = \""
              + number
              + "s\" (s, m, h or d).");
      return otherwise;
    }
    Duration length = parsed(key, Durations::parse).orElse(otherwise);
    if (length.toSeconds() < 1) {
      fault(key, "`" + key + "` must be at least \"1s\".");
    }
    return length;
  }

  <E extends Enum<E>> Optional<E> choice(String key, E[] choices) {
    if (value(key) instanceof String text) {
      for (E choice : choices) {
        if (choice.name().equalsIgnoreCase(text.strip())) {
          return Optional.of(choice);
        }
      }
    }
    if (!has(key)) {
      return Optional.empty();
    }
    return wrong(
        key,
        Stream.of(choices)
            .map(choice -> '"' + choice.name().toLowerCase(Locale.ROOT) + '"')
            .collect(Collectors.joining(", ", "must be one of ", ".")));
  }

  Optional<Boolean> flag(String key) {
    return value(key) instanceof Boolean flag
        ? Optional.of(flag)
        : wrong(key, "must be true or false, without quotes.");
  }

  Optional<Integer> number(String key, int least, int most) {
    return value(key) instanceof Long number && number >= least && number <= most
        ? Optional.of(number.intValue())
        : wrong(key, "must be a whole number from " + least + " to " + most + ", without quotes.");
  }

  Optional<List<String>> texts(String key) {
    if (value(key) instanceof TomlArray array
        && array.toList().stream()
            .allMatch(item -> item instanceof String text && !text.isBlank())) {
      List<String> texts = array.toList().stream().map(String.class::cast).toList();
      return Optional.of(texts).filter(all -> isOneLine(key, String.join("", all)));
    }
    return wrong(
        key, "must be a list of names in brackets, as in " + key + " = [\"one\", \"two\"].");
  }

  /** A program and its arguments. The fault never quotes them. */
  Optional<List<String>> words(String key) {
    return value(key) instanceof TomlArray array
            && !array.isEmpty()
            && array.toList().stream()
                .allMatch(item -> item instanceof String text && text.indexOf('\0') < 0)
            && !array.getString(0).isBlank()
        ? Optional.of(array.toList().stream().map(String.class::cast).toList())
        : wrong(
            key,
            "must be a program and its arguments in brackets, as in "
                + key
                + " = [\"rspamc\", \"--mime\"]. No shell reads it.");
  }

  private boolean isOneLine(String key, String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i))) {
        fault(key, "`" + key + "` holds a control character: " + TomlSyntax.BACKSLASH);
        return false;
      }
    }
    return true;
  }

  /** Absent, and a fault if the key is there. */
  private <T> Optional<T> wrong(String key, String complaint) {
    if (has(key)) {
      fault(key, "`" + key + "` " + complaint);
    }
    return Optional.empty();
  }

  private @Nullable Object value(String key) {
    TomlTable layer = layerOf(key);
    return layer == null ? null : layer.get(List.of(key));
  }

  private int line(String key) {
    TomlTable layer = layerOf(key);
    return layer == null ? line : lineIn(layer, key);
  }

  private @Nullable TomlTable layerOf(String key) {
    for (TomlTable layer : layers) {
      if (layer.keySet().contains(key)) {
        return layer;
      }
    }
    return null;
  }

  private int lineIn(TomlTable layer, String key) {
    return lineOf(layer.inputPositionOf(List.of(key)));
  }

  private int lineOf(@Nullable TomlPosition position) {
    return position == null ? line : position.line();
  }
}
