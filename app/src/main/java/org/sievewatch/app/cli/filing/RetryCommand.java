package org.sievewatch.app.cli.filing;

import java.util.concurrent.Callable;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.filing.RetryService;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "retry",
    description = {
      "Try again on the messages that a script error or a refusal left unfiled.",
      "It sends what `run` would have sent, and repeats nothing that was, or may have been, done."
    },
    footer = {"", "Examples:", "  sievewatch retry --dry-run", "  sievewatch retry"})
final class RetryCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
  private boolean dryRun;

  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  RetryCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    try (Filters filters = AccountJobs.open(shell, accounts, output, dryRun)) {
      RetryService service = new RetryService(filters);
      return AccountJobs.run(
          shell,
          filters.settings().accounts(),
          (account, cancellation) -> retry(service, account, cancellation));
    }
  }

  private int retry(RetryService service, Account account, Cancellation cancellation) {
    try (SummaryPrinter summary = new SummaryPrinter(shell, output, account.name())) {
      PassReport report = service.retry(account, summary, cancellation);
      if (report.seen() > 0 || report.changed() > 0) {
        summary.printResult(
            account.name() + ": " + Wording.messages(report.seen()) + " filtered again",
            report,
            dryRun,
            accounts);
      } else if (report.problems().isEmpty()) {
        summary.print(account.name() + ": no message waits for a retry.");
      }
      return summary.problems(report);
    }
  }
}
