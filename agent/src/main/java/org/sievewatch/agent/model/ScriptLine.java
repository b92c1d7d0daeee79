package org.sievewatch.agent.model;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A line of a script, as a user names it.
 *
 * @param file the script's path, or only the end of it, such as {@code filter.sieve}
 */
public record ScriptLine(String file, int line) {
  /**
   * Reads {@code FILE:LINE}, and ignores a column behind it. Throws {@link
   * IllegalArgumentException}, with a message for the user.
   */
  public static ScriptLine parse(String text) {
    Matcher parts = Pattern.compile("(.+?):([1-9]\\d{0,8})(:\\d+)?").matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a script and a line, such as filter.sieve:12");
    }
    String file = parts.group(1);
    return new ScriptLine(
        file.startsWith("./") ? file.substring(2) : file, Integer.parseInt(parts.group(2)));
  }

  /** Whether this is that line of the script with this whole path. */
  public boolean names(String path, int number) {
    return number == line
        && (path.equals(file) || path.endsWith("/" + file) || path.endsWith("\\" + file));
  }

  @Override
  public String toString() {
    return file + ":" + line;
  }
}
