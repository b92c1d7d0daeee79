package org.sievewatch.app.cli.filing;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.filing.UndoService;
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
    name = "undo",
    description = "Put mail back: reverse moves and flags, and remove the copies that were made.",
    sortOptions = false,
    footer = {
      "",
      "`sievewatch log` shows the ids. `run` and sweeps leave alone what is put back.",
      "",
      "Examples:",
      "  sievewatch undo --last",
      "  sievewatch undo --entry 1042",
      "  sievewatch undo --since 2h --dry-run"
    })
final class UndoCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(names = "--last", description = "The last pass that changed something.")
  private boolean last;

  @Option(names = "--run", paramLabel = "ID", description = "All that one run did.")
  private @Nullable Long run;

  @Option(names = "--entry", paramLabel = "ID", description = "What was done to one message.")
  private @Nullable Long entry;

  @Option(
      names = "--since",
      paramLabel = "WHEN",
      description = "All that was done since a date, or within an age such as 2h.")
  private @Nullable String since;

  @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
  private boolean dryRun;

  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  UndoCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    if (Stream.of(last, run != null, entry != null, since != null).filter(given -> given).count()
        != 1) {
      throw Failure.misconfigured(
          "say what to undo with one of --last, --run ID, --entry ID and --since WHEN.");
    }
    Instant from = WhenOption.parse("--since", since, shell.clock());
    try (Filters filters = AccountJobs.open(shell, accounts, output, dryRun)) {
      UndoService service = new UndoService(filters);
      HistoryQuery query =
          last
              ? service.lastPass()
              : HistoryQuery.ALL
                  .inRun(run == null ? 0 : run)
                  .withIds(entry == null ? List.of() : List.of(entry))
                  .from(from);
      List<Account> concerned = service.concerned(query);
      if (concerned.isEmpty() && (run != null || entry != null)) {
        throw Failure.misconfigured(
            "there is no "
                + (run != null ? "run " + run : "entry " + entry)
                + " in the history. `sievewatch log` shows the ids.");
      }
      if (concerned.isEmpty()) {
        new EntryPrinter(shell, output)
            .say("Nothing to undo: no mail has been changed" + (last ? "." : " in that time."));
      }
      return AccountJobs.run(
          shell, concerned, (account, cancellation) -> undo(service, account, query, cancellation));
    }
  }

  private int undo(
      UndoService service, Account concerned, HistoryQuery query, Cancellation cancellation) {
    String account = concerned.name();
    try (SummaryPrinter summary = new SummaryPrinter(shell, output, account)) {
      PassReport report = service.undo(concerned, query, summary, cancellation);
      if (report.changed() > 0) {
        summary.print(
            account
                + ": "
                + Wording.messages(report.changed())
                + (dryRun ? " would be put back. Nothing has been changed." : " put back."));
      } else if (report.problems().isEmpty()) {
        summary.print(
            account
                + ": nothing to undo: "
                + (query.run() > 0 ? "run " + query.run() : "that")
                + " changed no mail, or has been undone already.");
      }
      return summary.problems(report);
    }
  }
}
