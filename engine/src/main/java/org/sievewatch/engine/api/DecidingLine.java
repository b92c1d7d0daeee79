package org.sievewatch.engine.api;

/**
 * A line of a script that decided: an action, or a test that held on the way to one.
 *
 * @param file the script's path
 * @param line the line, from 1
 * @param source the line's text, trimmed, and cut if it is very long
 * @param matched the value that made the test hold, cut likewise; else empty
 */
public record DecidingLine(String file, int line, String source, String matched) {
  @Override
  public String toString() {
    String why = matched.isEmpty() ? "" : "  (matched \"" + matched + "\")";
    return file + ":" + line + ": " + source + why;
  }
}
