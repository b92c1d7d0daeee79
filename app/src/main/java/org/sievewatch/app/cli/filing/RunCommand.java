package org.sievewatch.app.cli.filing;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.filing.RunService;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Progress;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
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
      try (ReadOnlyWiring wiring = ReadOnlyWiring.open(settings, shell.process())) {
        return AccountJobs.run(
            shell,
            settings.accounts(),
            (account, cancellation) -> dryRun(wiring, account, cancellation));
      }
    }
    if (once) {
      try (RunService service = open(settings)) {
        return PassReport.worst(service.once(new EntryPrinter(shell, output))).exitCode();
      }
    }
    CompletableFuture<Boolean> signalled = new CompletableFuture<>();
    return Signals.guard(
        shell, () -> signalled.complete(true), 0, () -> watch(settings, signalled));
  }

  private int watch(Settings settings, CompletableFuture<Boolean> signalled) {
    CompletableFuture<Daemon> started = new CompletableFuture<>();
    AtomicReference<Settings> inForce = new AtomicReference<>(settings);
    Signals.onHangUp(() -> started.join().reload());
    try (RunService service = open(settings)) {
      Daemon daemon = service.watch(() -> reread(inForce), new EntryPrinter(shell, output));
      started.complete(daemon);
      Listeners listeners =
          Listeners.start(settings.listen(), () -> requireNonNull(inForce.get()), shell.process());
      Thread memory = MemoryRelease.start();
      signalled.join();
      memory.interrupt();
      listeners.close();
      daemon.close();
      return 0;
    }
  }

  /** The daemon puts every configuration in force that it can read, and so do the listeners. */
  private Settings reread(AtomicReference<Settings> inForce) {
    Settings next = ConfigFiles.load(shell, accounts);
    inForce.set(next);
    return next;
  }

  private RunService open(Settings settings) {
    try (Progress bar = AccountJobs.migrationBar(shell, output)) {
      return RunService.openUnattended(settings, shell.process(), bar::show);
    }
  }

  private int dryRun(ReadOnlyWiring wiring, Account account, Cancellation cancellation) {
    EntryPrinter printer = new EntryPrinter(shell, output);
    PassReport report = RunService.dryRun(wiring, account, printer, cancellation);
    if (report.seen() > 0 || report.severity() == Problem.Severity.NOTICE) {
      printer.say(
          String.format(
              Locale.ROOT,
              "%s: %s to filter, %,d would change. Nothing has been changed.",
              account.name(),
              Wording.messages(report.seen()),
              report.changed()));
    }
    return printer.problems(report);
  }
}
