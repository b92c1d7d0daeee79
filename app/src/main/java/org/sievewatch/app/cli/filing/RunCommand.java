package org.sievewatch.app.cli.filing;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.daemon.RunOnce;
import org.sievewatch.agent.daemon.alert.OnErrorCommand;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "File new mail as it arrives, until it is stopped.",
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch run                     Watch every account; Ctrl-C stops it",
      "  sievewatch run --once -q           From cron: file what has arrived",
      "  sievewatch run --once --dry-run    Say what that would do"
    })
final class RunCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(names = "--once", description = "File what has arrived since the last run, then exit.")
  private boolean once;

  @Option(
      names = "--dry-run",
      description = "With --once: say what would be done, and change nothing.")
  private boolean dryRun;

  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  RunCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    if (dryRun && !once) {
      throw Failure.misconfigured("--dry-run needs --once: sievewatch run --once --dry-run");
    }
    Settings settings = ConfigFiles.load(shell, accounts);
    if (dryRun) {
      try (Wiring wiring = Wiring.open(settings, true, shell.env(), shell.clock())) {
        return AccountJobs.run(shell, wiring.filters(), this::rehearse);
      }
    }
    if (once) {
      try (Wiring wiring = open(settings)) {
        return RunOnce.severity(RunOnce.run(wiring, new EntryPrinter(shell, output))).exitCode();
      }
    }
    CompletableFuture<Boolean> signalled = new CompletableFuture<>();
    return Signals.guard(
        shell, () -> signalled.complete(true), 0, () -> watch(settings, signalled));
  }

  private int watch(Settings settings, CompletableFuture<Boolean> signalled) {
    try (Wiring wiring = open(settings)) {
      Daemon daemon = Daemon.start(wiring, new EntryPrinter(shell, output));
      signalled.join();
      daemon.close();
      return 0;
    }
  }

  /** An unattended run must say that its state cannot be read. */
  private Wiring open(Settings settings) {
    try {
      return Wiring.open(settings, false, shell.env(), shell.clock());
    } catch (Failure failure) {
      ProblemTracker.ofState(
              new OnErrorCommand(settings, shell.env(), Runnable::run), shell.clock(), List.of())
          .alert(failure.problem());
      throw failure;
    }
  }

  private int rehearse(Filter filter, ReconnectingSession link) {
    EntryPrinter printer = new EntryPrinter(shell, output);
    PassReport report = filter.filterNew(link, filter.account().mailboxes(), printer);
    if (report.seen() > 0 || report.severity() == Problem.Severity.NOTICE) {
      printer.say(
          String.format(
              Locale.ROOT,
              "%s: %s to filter, %,d would change. Nothing has been changed.",
              filter.account().name(),
              Wording.messages(report.seen()),
              report.changed()));
    }
    return printer.problems(report);
  }
}
