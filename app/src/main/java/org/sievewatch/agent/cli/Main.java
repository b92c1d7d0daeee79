package org.sievewatch.agent.cli;

import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.StderrLog;

/** The entry point. People's own start scripts name this class, so it keeps this package. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    StderrLog.install();
    System.exit(Commands.run(Shell.system(), args));
  }
}
