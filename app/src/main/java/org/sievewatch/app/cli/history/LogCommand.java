package org.sievewatch.app.cli.history;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.history.HistoryService;
import org.sievewatch.agent.service.history.MergedHistory;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.options.EntryOptions;
import org.sievewatch.app.cli.options.PositiveNumber;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.Table;
import org.sievewatch.app.cli.terminal.Table.Cell;
import org.sievewatch.app.cli.terminal.TextStyle;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "log",
    description = "Show what was done to each message, newest first.",
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch log --since 12h      The last twelve hours",
      "  sievewatch log --run 42         What `undo --run 42` would take back",
      "  sievewatch log --to Bills       What went to one folder",
      "  sievewatch why --entry 1234     The lines that decided one entry"
    })
final class LogCommand implements Runnable {
  private static final int USUAL_LIMIT = 100;
  private static final int PAGE = 500;

  private final Shell shell;

  @Mixin private final EntryOptions entries = new EntryOptions();

  @Option(
      names = "--limit",
      paramLabel = "N",
      converter = PositiveNumber.class,
      description =
          "At most N entries (default: " + USUAL_LIMIT + "; all, if another option chooses them).")
  private long limit;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  LogCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public void run() {
    HistoryQuery query = entries.query(shell.clock());
    long left = limit > 0 ? limit : query.narrows() ? Long.MAX_VALUE : USUAL_LIMIT;
    try (ReadOnlyWiring wiring =
        ReadOnlyWiring.open(ConfigFiles.load(shell, accounts), shell.process())) {
      boolean several = wiring.settings().accounts().size() > 1;
      MergedHistory log = new HistoryService(wiring).entries(query);
      if (!log.hasMore()) {
        Remarks.nothing(shell, output, nothing(query, wiring.statePlace()));
        return;
      }
      Table table = new Table(shell, "").wrappingLastColumn();
      if (!output.json()) {
        table.add(heading(several));
      }
      // An error on the output is a reader that has had enough, such as head.
      while (left > 0 && log.hasMore() && !shell.out().checkError()) {
        for (MergedHistory.Line line : log.next((int) Math.min(left, PAGE))) {
          left--;
          if (output.json()) {
            shell.json(line.view());
          } else {
            table.add(row(line, several));
          }
        }
        table.print();
      }
      if (left == 0 && log.hasMore() && limit == 0) {
        Remarks.hint(
            shell,
            output,
            "These are the newest " + USUAL_LIMIT + ". For more, give --since or --limit.");
      }
    }
  }

  private String nothing(HistoryQuery query, String statePlace) {
    if (query.inRun(0).from(null).narrows()) {
      return "The history has no such entry. `sievewatch why WORDS` shows the lines that decided a message, and its folders.";
    }
    Instant from = query.since();
    long run = query.run();
    String when = from == null ? "" : " since " + Formats.time(from, shell.clock());
    if (run > 0) {
      return "The history has no entry of run " + run + when + ".";
    }
    return from == null
        ? "No message has been filtered yet, by the state in " + statePlace + "."
        : "No message has been filtered" + when + ".";
  }

  private static List<Cell> heading(boolean named) {
    return Stream.of("ENTRY", "RUN", "TIME", "ACCOUNT", "FROM", "SUBJECT", "WHAT WAS DONE")
        .filter(title -> named || !title.equals("ACCOUNT"))
        .map(title -> Cell.of(title, TextStyle.BOLD))
        .toList();
  }

  private List<Cell> row(MergedHistory.Line line, boolean named) {
    Entry entry = line.entry();
    List<Cell> cells = new ArrayList<>();
    cells.add(Cell.of(Long.toString(entry.id())).alignedRight());
    cells.add(Cell.of(Long.toString(entry.run().id()), TextStyle.FAINT).alignedRight());
    cells.add(Cell.of(Formats.time(entry.at(), shell.clock()), TextStyle.FAINT));
    if (named) {
      cells.add(Cell.of(line.account().name()));
    }
    cells.add(Cell.of(entry.message().from()).atMost(shell.interactive() ? 24 : 44));
    cells.add(Cell.of(Formats.subject(entry.message())).atMost(shell.interactive() ? 34 : 60));
    String kind = entry.run().kind() == Run.Kind.RUN ? "" : Formats.name(entry.run().kind()) + ": ";
    cells.add(Cell.of(kind + Wording.result(entry, false), TextStyle.of(entry)));
    return cells;
  }
}
