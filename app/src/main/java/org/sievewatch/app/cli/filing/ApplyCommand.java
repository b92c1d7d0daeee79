package org.sievewatch.app.cli.filing;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.ApplyJob;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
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
      description = "The folder (default: the watched ones).")
  private @Nullable String mailbox;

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

  @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
  private boolean dryRun;

  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  ApplyCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Instant from = AccountJobs.when("--since", since, shell.clock());
    Instant until = AccountJobs.when("--before", before, shell.clock());
    if (from != null && until != null && !from.isBefore(until)) {
      throw Failure.misconfigured(
          "no mail is both --since " + since + " and --before " + before + ". Swap the two.");
    }
    if (limit != null && limit < 1) {
      throw Failure.misconfigured("--limit must be 1 or more.");
    }
    try (Wiring wiring =
        Wiring.open(ConfigFiles.load(shell, accounts), dryRun, shell.env(), shell.clock())) {
      return AccountJobs.run(
          shell, wiring.filters(), (filter, link) -> apply(filter, link, from, until));
    }
  }

  private int apply(
      Filter filter, ReconnectingSession link, @Nullable Instant from, @Nullable Instant until) {
    Account account = filter.account();
    List<ApplyJob> jobs =
        (mailbox == null ? account.mailboxes() : List.of(mailbox))
            .stream()
                .map(
                    name ->
                        new ApplyJob(
                            ApplyJob.Kind.APPLY,
                            name,
                            script == null ? account.script() : script,
                            account.discard(),
                            from,
                            until,
                            unseen,
                            limit == null ? 0 : limit))
                .toList();
    try (SummaryPrinter summary = new SummaryPrinter(shell, output, account.name())) {
      PassReport report = filter.apply(link, jobs, summary);
      if (report.seen() > 0
          || report.changed() > 0
          || report.severity() == Problem.Severity.NOTICE) {
        String where = jobs.stream().map(ApplyJob::mailbox).collect(Collectors.joining(", "));
        String changed =
            String.format(
                Locale.ROOT, dryRun ? "%,d would change" : "%,d changed", report.changed());
        summary.print(
            account.name()
                + ": "
                + Wording.messages(report.seen())
                + " filtered in "
                + where
                + ", "
                + changed
                + ".");
      }
      if (report.changed() > 0) {
        summary.say(
            dryRun
                ? "Nothing has been changed."
                : "To take this back: sievewatch undo --run "
                    + report.run()
                    + AccountJobs.sameConfig(accounts));
      }
      return summary.problems(report);
    }
  }
}
