package org.sievewatch.app.cli.terminal;

import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.Step;

/** How a text stands out on a terminal. */
public enum TextStyle {
  PLAIN(""),
  BOLD("1"),
  FAINT("2"),
  RED("31"),
  GREEN("32"),
  YELLOW("33"),
  CYAN("36");

  private final String code;

  TextStyle(String code) {
    this.code = code;
  }

  /** The text on one line, with no power over the terminal but this colour. */
  public String on(Shell shell, String text) {
    String safe = SafeText.line(text);
    return this == PLAIN || safe.isEmpty() || !shell.colour()
        ? safe
        : "\033[" + code + "m" + safe + "\033[0m";
  }

  /** The colour for what became of an entry. */
  public static TextStyle of(Entry entry) {
    boolean failed =
        entry.decision().kind() == Decision.Kind.ERROR
            || entry.steps().stream()
                .map(Step::progress)
                .anyMatch(end -> end == Step.Progress.FAILED || end == Step.Progress.IN_DOUBT);
    return failed ? RED : entry.open() ? YELLOW : entry.changed() ? GREEN : FAINT;
  }
}
