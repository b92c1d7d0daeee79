package org.sievewatch.app.cli;

import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.app.cli.terminal.Shell;
import picocli.CommandLine;

/** Turns what a command throws into a message and an exit code. */
final class ErrorReporter {
  private ErrorReporter() {}

  static int usage(Shell shell, CommandLine.ParameterException wrong) {
    CommandLine command = wrong.getCommandLine();
    shell.complain(String.valueOf(wrong.getMessage()));
    CommandLine.UnmatchedArgumentException.printSuggestions(wrong, shell.err());
    shell.err().println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    return Problem.Severity.MISCONFIGURED.exitCode();
  }

  static int outOfMemory(Shell shell) {
    shell.complain(
        "out of memory, with a heap of "
            + (Runtime.getRuntime().maxMemory() >> 20)
            + " MB. No mail is lost. Give it more, as in JAVA_OPTS=-Xmx1g.");
    return Problem.Severity.DEFERRED.exitCode();
  }

  static int report(Shell shell, Exception thrown, boolean verbose) {
    if (verbose) {
      thrown.printStackTrace(shell.err());
    }
    if (thrown instanceof Failure failure) {
      shell.complain(failure.problem().text());
      return failure.problem().severity().exitCode();
    }
    shell.complain("internal error: " + thrown + ". Run again with -v, and report what it prints.");
    return Problem.Severity.FAILED.exitCode();
  }
}
