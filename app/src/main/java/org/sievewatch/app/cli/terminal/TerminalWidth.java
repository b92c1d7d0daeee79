package org.sievewatch.app.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/**
 * Finds out how wide the terminal is. Java cannot ask it, so this asks the shell's variable, or
 * else stty.
 */
final class TerminalWidth {
  private static final int USUAL = 80;

  private TerminalWidth() {}

  static int of(Shell shell) {
    String columns = shell.env().containsKey("COLUMNS") ? shell.env().get("COLUMNS") : fromStty();
    return columns.matches("[1-9]\\d{1,3}") ? Integer.parseInt(columns) : USUAL;
  }

  private static String fromStty() {
    try {
      Process stty =
          new ProcessBuilder("stty", "size")
              .redirectInput(ProcessBuilder.Redirect.INHERIT)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      String size = new String(stty.getInputStream().readAllBytes(), UTF_8).strip();
      return size.substring(size.indexOf(' ') + 1);
    } catch (IOException noStty) {
      return "";
    }
  }
}
