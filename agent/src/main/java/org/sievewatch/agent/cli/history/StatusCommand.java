package org.sievewatch.agent.cli.history;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.sievewatch.agent.cli.history.Table.Cell;
import org.sievewatch.agent.cli.shell.AccountOptions;
import org.sievewatch.agent.cli.shell.OutputOptions;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Health;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.report.Standing;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "status",
    description = {
      "Show each account's last good pass, open work and last error.",
      "It reads the state alone. It exits 3 if an account's last pass failed, or its last good"
          + " one is older than its `overdue` setting."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch status",
      "  sievewatch status -q           For cron: silent while all is well",
      "  sievewatch status --json --account home"
    })
final class StatusCommand implements Callable<Integer> {
  private static final int OPEN_SHOWN = 5;

  private final Shell shell;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  StatusCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    List<Standing> standings = new ArrayList<>();
    try (Journals journals = Journals.open(shell, accounts)) {
      for (Account account : journals.settings().accounts()) {
        standings.add(Standing.of(account, journals.of(account), shell.clock().instant()));
      }
    }
    List<Standing> troubled = standings.stream().filter(Standing::needsAttention).toList();
    if (output.json()) {
      standings.forEach(standing -> shell.json(json(standing)));
    } else if (!output.quiet() || !troubled.isEmpty()) {
      print(output.quiet() ? troubled : standings);
    }
    return troubled.isEmpty() ? 0 : Problem.Severity.DEFERRED.exitCode();
  }

  private void print(List<Standing> standings) {
    Table table = new Table(shell, "");
    table.add(
        Stream.of("ACCOUNT", "STATUS", "LAST GOOD PASS", "OPEN WORK")
            .map(title -> Cell.of(title, Ink.BOLD))
            .toList());
    for (Standing standing : standings) {
      Ink ink =
          standing.needsAttention()
              ? Ink.RED
              : standing.verdict() == Standing.Verdict.OK ? Ink.GREEN : Ink.YELLOW;
      table.add(
          Cell.of(standing.account().name()),
          Cell.of(Words.name(standing.verdict()), ink),
          Cell.of(
              standing
                  .lastGood()
                  .map(time -> Words.timeAndAge(time, shell.clock()))
                  .orElse("never")),
          Cell.of(standing.open().isEmpty() ? "none" : Wording.messages(standing.open().size())));
    }
    table.print();
    for (Standing standing : standings) {
      List<String> details = details(standing);
      if (!details.isEmpty()) {
        shell.out().println();
        shell.out().println(Ink.BOLD.on(shell, standing.account().name()));
        details.forEach(detail -> shell.say("  " + Shell.line(detail)));
      }
    }
  }

  private List<String> details(Standing standing) {
    List<String> details = new ArrayList<>();
    standing
        .lastError()
        .ifPresent(
            health ->
                details.add(
                    "Last error, in "
                        + health.mailbox()
                        + ", "
                        + Words.timeAndAge(requireNonNull(health.lastErrorAt()), shell.clock())
                        + ": "
                        + health.lastError()));
    for (Entry entry : standing.open().stream().limit(OPEN_SHOWN).toList()) {
      details.add(
          "Entry "
              + entry.id()
              + ", "
              + Wording.message(entry.message())
              + ": "
              + Wording.fate(entry, false));
    }
    if (standing.open().size() > OPEN_SHOWN) {
      details.add(
          "And "
              + Words.number(standing.open().size() - OPEN_SHOWN)
              + " more. Every pass tries them again.");
    }
    switch (standing.verdict()) {
      case STUCK ->
          details.add(
              "Its last pass failed. `sievewatch doctor` tries each step, and says what to mend.");
      case OVERDUE ->
          details.add(
              "No good pass for over "
                  + Durations.format(standing.account().overdue())
                  + ". Is `sievewatch run`, or its timer, still going?");
      case NEW -> details.add("No pass yet. Start `sievewatch run`.");
      case OK -> {}
    }
    return details;
  }

  private static JsonObject json(Standing standing) {
    JsonObject object = new JsonObject();
    object.addProperty("account", standing.account().name());
    object.addProperty("status", Words.name(standing.verdict()));
    object.addProperty("last_good", standing.lastGood().map(Instant::toString).orElse(null));
    object.addProperty("open", standing.open().size());
    object.add("last_error", standing.lastError().map(StatusCommand::error).orElse(null));
    return object;
  }

  private static JsonObject error(Health health) {
    JsonObject error = new JsonObject();
    error.addProperty("at", String.valueOf(health.lastErrorAt()));
    error.addProperty("mailbox", health.mailbox());
    error.addProperty("text", health.lastError());
    return error;
  }
}
