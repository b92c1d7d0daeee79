package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Clock;
import java.util.Map;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;

/** The command line, in this process. */
final class InProcess {
  private InProcess() {}

  /** Runs a command that must succeed, and returns all that it printed. */
  static String run(String... arguments) {
    StringWriter said = new StringWriter();
    PrintWriter out = new PrintWriter(said);
    Shell shell =
        new Shell(InputStream.nullInputStream(), out, out, Map.of(), Clock.systemUTC(), false);
    assertThat(Commands.run(shell, arguments)).as("%s", said).isZero();
    return said.toString();
  }
}
