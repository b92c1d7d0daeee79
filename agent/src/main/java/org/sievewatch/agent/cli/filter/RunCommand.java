package org.sievewatch.agent.cli.filter;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.sievewatch.agent.alert.Hook;
import org.sievewatch.agent.alert.Troubles;
import org.sievewatch.agent.assembly.Assembly;
import org.sievewatch.agent.cli.setup.ConfigFiles;
import org.sievewatch.agent.cli.shell.AccountOptions;
import org.sievewatch.agent.cli.shell.OutputOptions;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Link;
import org.sievewatch.agent.pass.Report;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.watch.Daemon;
import org.sievewatch.agent.watch.Once;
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
      try (Assembly assembly = Assembly.open(settings, true, shell.env(), shell.clock())) {
        return Jobs.run(shell, assembly.filters(), this::rehearse);
      }
    }
    if (once) {
      try (Assembly assembly = open(settings)) {
        return Once.severity(Once.run(assembly, new Printer(shell, output))).exitCode();
      }
    }
    CompletableFuture<Boolean> signalled = new CompletableFuture<>();
    return Signals.guard(
        shell, () -> signalled.complete(true), 0, () -> watch(settings, signalled));
  }

  private int watch(Settings settings, CompletableFuture<Boolean> signalled) {
    try (Assembly assembly = open(settings)) {
      Daemon daemon = Daemon.start(assembly, new Printer(shell, output));
      signalled.join();
      daemon.close();
      return 0;
    }
  }

  /** An unattended run must say that its state cannot be read. */
  private Assembly open(Settings settings) {
    try {
      return Assembly.open(settings, false, shell.env(), shell.clock());
    } catch (Failure failure) {
      Troubles.ofState(new Hook(settings, shell.env(), Runnable::run), shell.clock(), List.of())
          .alert(failure.problem());
      throw failure;
    }
  }

  private int rehearse(Filter filter, Link link) {
    Printer printer = new Printer(shell, output);
    Report report = filter.filterNew(link, filter.account().mailboxes(), printer);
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
