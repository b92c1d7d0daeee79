package org.sievewatch.app.cli.filing;

import java.util.List;
import java.util.concurrent.Callable;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.filing.UndoService;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.EntryOptions;
import org.sievewatch.app.cli.terminal.Formats;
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
      "`sievewatch log` shows the ids. `run` and sweeps do not filter restored mail.",
      "",
      "Examples:",
      "  sievewatch undo --last",
      "  sievewatch undo --entry 1042,1043",
      "  sievewatch undo --rule filter.sieve:12 --since 2d",
      "  sievewatch undo --since 2h --dry-run"
    })
final class UndoCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(
      names = "--last",
      description = "The latest change: all that the last pass with changes did.")
  private boolean last;

  @Mixin private final EntryOptions entries = new EntryOptions();

  @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
  private boolean dryRun;

  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  UndoCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    HistoryQuery chosen = entries.query(shell.clock());
    boolean byId = chosen.run() > 0 || !chosen.entries().isEmpty();
    if (last ? byId || chosen.since() != null : !chosen.narrows()) {
      throw Failure.misconfigured(
          "say what to undo: either --last, or --run ID, --entry ID or --since WHEN. --rule FILE:LINE and --to FOLDER narrow those, or work alone.");
    }
    try (Filters filters = AccountJobs.open(shell, accounts, output, dryRun)) {
      UndoService service = new UndoService(filters);
      HistoryQuery query = last ? service.inLastPass(chosen) : chosen;
      List<Long> unknown = service.unknownEntries(query);
      List<Account> concerned = service.concerned(query);
      if (!unknown.isEmpty()
          || (query.run() > 0
              && service.concerned(HistoryQuery.ALL.inRun(query.run())).isEmpty())) {
        throw Failure.misconfigured(
            "there is no "
                + (unknown.isEmpty() ? "run " + query.run() : "entry " + unknown.get(0))
                + " in the history. `sievewatch log` shows the ids.");
      }
      if (concerned.isEmpty()) {
        new EntryPrinter(shell, output)
            .say(
                chosen.rule() != null || !chosen.folders().isEmpty() || byId
                    ? "Nothing to undo: the history has no such entry. `sievewatch why WORDS` shows the lines that decided a message, and its folders."
                    : "Nothing to undo: no mail has been changed"
                        + (last ? "." : " in that time."));
      }
      return AccountJobs.run(
          shell, concerned, (account, cancellation) -> undo(service, account, query, cancellation));
    }
  }

  private int undo(
      UndoService service, Account concerned, HistoryQuery query, Cancellation cancellation) {
    String account = concerned.name();
    warnOfSeveralRules(account, query, service.textsOfRule(concerned, query));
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

  private void warnOfSeveralRules(
      String account, HistoryQuery query, List<UndoService.LineText> texts) {
    if (texts.size() > 1) {
      StringBuilder warning =
          new StringBuilder(
              account
                  + ": warning: "
                  + query.rule()
                  + " has been edited, and this undo covers all that stood there. --since and --to narrow it.");
      for (UndoService.LineText text : texts) {
        warning
            .append("\n  ")
            .append(Wording.messages(text.messages()))
            .append(" since ")
            .append(Formats.time(text.since(), shell.clock()))
            .append(": ")
            .append(SafeText.line(text.source()));
      }
      shell.complain(warning.toString());
    }
  }
}
