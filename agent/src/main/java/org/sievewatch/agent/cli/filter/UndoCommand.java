package org.sievewatch.agent.cli.filter;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
import org.sievewatch.agent.ports.Query;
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
    Instant from = Jobs.when("--since", since, shell.clock());
    try (Assembly assembly =
        Assembly.open(ConfigFiles.load(shell, accounts), dryRun, shell.env(), shell.clock())) {
      long runId = last ? lastRun(assembly) : run == null ? 0 : run;
      Query query = new Query(runId, entry == null ? 0 : entry, from, List.of(), 0, 1);
      boolean names = query.run() > 0 || query.entry() > 0 || from != null;
      List<Filter> concerned =
          assembly.filters().stream()
              .filter(filter -> names && !filter.journal().find(query).isEmpty())
              .toList();
      if (concerned.isEmpty() && (run != null || entry != null)) {
        throw Failure.misconfigured(
            "there is no "
                + (run != null ? "run " + run : "entry " + entry)
                + " in the history. `sievewatch log` shows the ids.");
      }
      if (concerned.isEmpty()) {
        new Printer(shell, output)
            .say("Nothing to undo: no mail has been changed" + (last ? "." : " in that time."));
      }
      return Jobs.run(shell, concerned, (filter, link) -> undo(filter, link, query));
    }
  }

  private static long lastRun(Assembly assembly) {
    return assembly.filters().stream()
        .flatMapToLong(filter -> filter.journal().lastChangingRun().stream())
        .max()
        .orElse(0);
  }

  private int undo(Filter filter, Link link, Query query) {
    String account = filter.account().name();
    try (Summary summary = new Summary(shell, output, account)) {
      Report report = filter.undo(link, query, summary);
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
