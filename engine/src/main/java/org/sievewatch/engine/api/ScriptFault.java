package org.sievewatch.engine.api;

import java.io.Serializable;

/**
 * An error or a warning, and its place in a script.
 *
 * @param file the script's path, as it was given
 * @param line the line, from 1
 * @param column the character in that line, from 1
 * @param text what is wrong and the likely fix, for a person to read; its wording may change
 */
public record ScriptFault(String file, int line, int column, String text) implements Serializable {
  @Override
  public String toString() {
    return file + ":" + line + ":" + column + ": " + text;
  }
}
