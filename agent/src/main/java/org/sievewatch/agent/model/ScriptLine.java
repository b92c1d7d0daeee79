package org.sievewatch.agent.model;

/**
 * A line of a script, as a user names it.
 *
 * @param file the script's path, or only the end of it, such as {@code filter.sieve}
 */
public record ScriptLine(String file, int line) {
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
