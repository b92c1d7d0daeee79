package org.sievewatch.engine.compile;

import org.sievewatch.engine.action.Place;

/**
 * An error or a warning.
 *
 * @param problem what is wrong
 * @param fix the likely remedy, or empty
 * @param line the line, cut to a window; empty where there is none
 * @param caret the index of the fault in {@code line}
 */
public record Diagnostic(
    boolean isError, Place place, String problem, String fix, String line, int caret) {
  /** The problem and its remedy, on one line. */
  public String text() {
    return fix.isEmpty() ? problem : problem + "; " + fix;
  }

  Diagnostic withoutLine() {
    return new Diagnostic(isError, place, problem, fix, "", 0);
  }

  /** Up to four lines for a person to read, with no line end after the last. */
  public String render() {
    return place
        + (isError ? ": error: " : ": warning: ")
        + problem
        + (line.isEmpty() ? "" : "\n    " + line + "\n    " + " ".repeat(caret) + "^")
        + (fix.isEmpty() ? "" : "\n    " + fix);
  }
}
