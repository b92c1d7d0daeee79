package org.sievewatch.config;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Parses TOML, and explains its errors without quoting the file, which may hold a password. */
final class TomlSyntax {
  static final String BACKSLASH =
      "between double quotes a backslash starts an escape, such as \\t or \\n. Put a Windows path"
          + " between single quotes ('C:\\mail\\filter.sieve'), or double each backslash.";

  private TomlSyntax() {}

  static TomlTable parse(String text, ConfigFaults faults) {
    TomlParseResult result = Toml.parse(text);
    if (result.hasErrors()) {
      List<String> lines = text.lines().toList();
      Set<Integer> explained = new HashSet<>();
      for (TomlParseError error : result.errors()) {
        int number = error.position().line();
        if (explained.add(number)) {
          faults.add(number, explain(error, number <= lines.size() ? lines.get(number - 1) : ""));
        }
      }
      faults.throwIfAny();
    }
    return result;
  }

  private static String explain(TomlParseError error, String line) {
    String said = String.valueOf(error.getMessage());
    int column = error.position().column();
    if (said.contains("previously defined")) {
      return said + ". Remove one of the two.";
    }
    if (has(line, "[\u2018-\u201F\u00AB\u00BB]")) {
      return "this line has curly quotes, as a word processor makes them. Use straight ones (\").";
    }
    if (has(line, "[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]")) {
      return "this line has a non-breaking or invisible space, as copied from a web page. Type an"
          + " ordinary space in its place.";
    }
    if (has(line, "^[^'#\"]*+\".*\\\\")) {
      return BACKSLASH;
    }
    if (has(line, "^\\s*+\\[accounts\\.[^\"'\\]]*[@ ]")) {
      return "an account's name is a plain word, as in [accounts.home]. Put any other in quotes.";
    }
    if (has(line, "^\\s*+(//|;)")) {
      return "a comment starts with #.";
    }
    if (has(line, "^\\s*+[\\w.-]++\\s*+:")) {
      return "write = between a key and its value, not a colon.";
    }
    if (has(line, "^\\s*+[\\w.-]++\\s*+=\\s*+[^\\s\"'\\[{#]")) {
      return "text needs quotes, as in poll = \"5m\". Only numbers, true and false go without.";
    }
    int expected = said.lastIndexOf(", expected ");
    return "this is not valid TOML at column "
        + column
        + (expected < 0 ? "" : said.substring(expected))
        + ". A line is either [a.table] or key = \"value\"; look for a missing quote or bracket.";
  }

  private static boolean has(String line, String pattern) {
    return Pattern.compile(pattern).matcher(line).find();
  }
}
