package org.sievewatch.app.cli.terminal;

import org.sievewatch.agent.model.SafeText;

/** What is said beside a command's results. */
public final class Remarks {
  private Remarks() {}

  /** That there are none. For people this is the result; under --json it must stay out of them. */
  public static void nothing(Shell shell, OutputOptions output, String text) {
    if (output.json()) {
      hint(shell, output, text);
    } else {
      shell.say(SafeText.line(text));
    }
  }

  public static void hint(Shell shell, OutputOptions output, String text) {
    if (!output.quiet()) {
      shell.out().flush();
      shell.err().println(TextStyle.FAINT.on(shell, text));
    }
  }
}
