package org.sievewatch.agent.cli.history;

import org.sievewatch.agent.cli.shell.OutputOptions;
import org.sievewatch.agent.cli.shell.Shell;

/** What is said beside a command's results. */
final class Asides {
  private Asides() {}

  /** That there are none. For people this is the result; under --json it must stay out of them. */
  static void nothing(Shell shell, OutputOptions output, String text) {
    if (output.json()) {
      hint(shell, output, text);
    } else {
      shell.say(Shell.line(text));
    }
  }

  static void hint(Shell shell, OutputOptions output, String text) {
    if (!output.quiet()) {
      shell.out().flush();
      shell.err().println(Ink.FAINT.on(shell, text));
    }
  }
}
