package org.sievewatch.agent.cli.history;

import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.ports.Decision;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Step;

/** How a text stands out on a terminal. */
enum Ink {
  PLAIN(""),
  BOLD("1"),
  FAINT("2"),
  RED("31"),
  GREEN("32"),
  YELLOW("33"),
  CYAN("36");

  private final String code;

  Ink(String code) {
    this.code = code;
  }

  /** The text on one line, with no power over the terminal but this colour. */
  String on(Shell shell, String text) {
    String safe = Shell.line(text);
    return this == PLAIN || safe.isEmpty() || !shell.colour()
        ? safe
        : "\033[" + code + "m" + safe + "\033[0m";
  }

  /** The colour for what became of an entry. */
  static Ink of(Entry entry) {
    boolean failed =
        entry.decision().kind() == Decision.Kind.ERROR
            || entry.steps().stream()
                .map(Step::progress)
                .anyMatch(end -> end == Step.Progress.FAILED || end == Step.Progress.IN_DOUBT);
    return failed ? RED : entry.open() ? YELLOW : entry.changed() ? GREEN : FAINT;
  }
}
