package org.sievewatch.app.cli.filing;

import java.nio.file.Path;
import java.util.List;
import java.util.function.ToIntBiFunction;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Progress;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/** Runs a job on each account in turn, so that a signal ends it after the batch at hand. */
final class AccountJobs {

  private AccountJobs() {}

  /** Returns the highest exit code. */
  static int run(Shell shell, List<Account> accounts, ToIntBiFunction<Account, Cancellation> job) {
    Cancellation cancellation = new Cancellation();
    int unfinished = Problem.Severity.DEFERRED.exitCode();
    return Signals.guard(
        shell,
        cancellation::cancel,
        unfinished,
        () -> {
          int code = 0;
          for (Account account : accounts) {
            code = Math.max(code, job.applyAsInt(account, cancellation));
            if (cancellation.cancelled()) {
              shell.complain("stopped. The same command finishes the rest.");
              return Math.max(code, unfinished);
            }
          }
          return code;
        });
  }

  /** Opens the state for a command that changes mail, or only for reading in a dry run. */
  static Filters open(Shell shell, AccountOptions accounts, OutputOptions output, boolean dryRun) {
    Settings settings = ConfigFiles.load(shell, accounts);
    if (dryRun) {
      return ReadOnlyWiring.open(settings, shell.process());
    }
    try (Progress bar = migrationBar(shell, output)) {
      return Wiring.open(settings, shell.process(), bar::show);
    }
  }

  static Progress migrationBar(Shell shell, OutputOptions output) {
    return new Progress(shell, output, "upgrading the state");
  }

  /** The options that another command needs to reach the same state. */
  static String sameConfig(AccountOptions accounts) {
    return accounts
        .file()
        .map(Path::toString)
        .map(
            file ->
                " --config "
                    + (file.matches("[\\w./:@+-]+")
                        ? file
                        : "'" + file.replace("'", "'\\''") + "'"))
        .orElse("");
  }
}
