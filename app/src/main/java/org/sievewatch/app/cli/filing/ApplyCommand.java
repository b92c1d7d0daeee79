package org.sievewatch.app.cli.filing;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.filing.ApplyService;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.WhenOption;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "apply",
    description = "Filter mail that is already there. It sends no mail, and is safe to repeat.",
    sortOptions = false,
    footer = {
      "",
      "WHEN is a date (2026-03-01), a date and time, or an age (30d, 12h).",
      "",
      "Examples:",
      "  sievewatch apply --dry-run",
      "  sievewatch apply --since 30d --unseen",
      "  sievewatch apply --mailbox Newsletters --before 90d --script expire.sieve"
    })
final class ApplyCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(
      names = "--mailbox",
      paramLabel = "M",
      description =
          "A folder, or a pattern such as 'Lists/*'. May be repeated (default: the watched ones).")
  private List<String> mailboxes = new ArrayList<>();

  @Option(
      names = "--script",
      paramLabel = "S",
      description = "The script (default: the account's).")
  private @Nullable Path script;

  @Option(names = "--since", paramLabel = "WHEN", description = "Only mail received since then.")
  private @Nullable String since;

  @Option(names = "--before", paramLabel = "WHEN", description = "Only mail received before then.")
  private @Nullable String before;

  @Option(names = "--unseen", description = "Only unread mail.")
  private boolean unseen;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "Only the newest N of those, in each folder.")
  private @Nullable Integer limit;

  @Option(names = "--pipe", description = "Also run pipe, once for each message and program.")
  private boolean pipes;

  @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
  private boolean dryRun;

  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  ApplyCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Instant from = WhenOption.parse("--since", since, shell.clock());
    Instant until = WhenOption.parse("--before", before, shell.clock());
    if (from != null && until != null && !from.isBefore(until)) {
      throw Failure.misconfigured(
          "no mail is both --since " + since + " and --before " + before + ". Swap the two.");
    }
    if (limit != null && limit < 1) {
      throw Failure.misconfigured("--limit must be 1 or more.");
    }
    ApplyService.Request request =
        new ApplyService.Request(
            mailboxes, script, from, until, unseen, limit == null ? 0 : limit, pipes, null);
    try (Filters filters = AccountJobs.open(shell, accounts, output, dryRun)) {
      ApplyService service = new ApplyService(filters);
      return AccountJobs.run(
          shell,
          filters.settings().accounts(),
          (account, cancellation) -> apply(service, account, request, cancellation));
    }
  }

  private int apply(
      ApplyService service,
      Account account,
      ApplyService.Request request,
      Cancellation cancellation) {
    try (SummaryPrinter summary = new SummaryPrinter(shell, output, account.name())) {
      PassReport report = service.apply(account, request, summary, cancellation);
      if (report.seen() > 0
          || report.changed() > 0
          || report.severity() == Problem.Severity.NOTICE) {
        String where = String.join(", ", request.mailboxesOf(account));
        summary.printResult(
            account.name() + ": " + Wording.messages(report.seen()) + " filtered in " + where,
            report,
            dryRun,
            accounts);
      }
      return summary.problems(report);
    }
  }
}
