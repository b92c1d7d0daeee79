package org.sievewatch.app.cli.history;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.status.StatusService;
import org.sievewatch.agent.service.status.StatusView;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.Table;
import org.sievewatch.app.cli.terminal.Table.Cell;
import org.sievewatch.app.cli.terminal.TextStyle;
import org.sievewatch.config.Durations;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "status",
    description = {
      "Show whether each account is being filtered, and its last error.",
      "It connects to no mail server. It exits 3 if an account's last pass or a sweep failed, its script keeps failing, or its last good"
          + " pass is older than its `overdue` setting."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch status",
      "  sievewatch status -q           For cron: silent while all is well",
      "  sievewatch status --json --account home"
    })
final class StatusCommand implements Callable<Integer> {

  private final Shell shell;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  StatusCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    List<StatusView> views;
    try (ReadOnlyWiring wiring =
        ReadOnlyWiring.open(ConfigFiles.load(shell, accounts), shell.process())) {
      views = new StatusService(wiring).statuses();
    }
    List<AccountStatus> statuses = views.stream().map(StatusView::details).toList();
    List<AccountStatus> troubled = statuses.stream().filter(AccountStatus::needsAttention).toList();
    if (output.json()) {
      views.forEach(shell::json);
    } else if (!output.quiet() || !troubled.isEmpty()) {
      print(output.quiet() ? troubled : statuses);
    }
    return troubled.isEmpty() ? 0 : Problem.Severity.DEFERRED.exitCode();
  }

  private void print(List<AccountStatus> statuses) {
    Table table = new Table(shell, "");
    table.add(
        Stream.of("ACCOUNT", "STATUS", "LAST GOOD PASS", "UNFINISHED")
            .map(title -> Cell.of(title, TextStyle.BOLD))
            .toList());
    for (AccountStatus status : statuses) {
      TextStyle style =
          status.needsAttention()
              ? TextStyle.RED
              : status.level() == AccountStatus.Level.OK ? TextStyle.GREEN : TextStyle.YELLOW;
      table.add(
          Cell.of(status.account().name()),
          Cell.of(Formats.name(status.level()), style),
          Cell.of(
              status
                  .lastGood()
                  .map(time -> Formats.timeAndAge(time, shell.clock()))
                  .orElse("never")),
          Cell.of(status.open() == 0 ? "none" : Wording.messages(status.open())));
    }
    table.print();
    for (AccountStatus status : statuses) {
      List<String> details = details(status);
      if (!details.isEmpty()) {
        shell.out().println();
        shell.out().println(TextStyle.BOLD.on(shell, status.account().name()));
        details.forEach(detail -> shell.say(detail.indent(2).stripTrailing()));
      }
    }
  }

  private static String whyStuck(AccountStatus status) {
    if (status.mailboxes().stream().anyMatch(MailboxHealth::failing)) {
      return "Its last pass failed. `sievewatch doctor` tries each step, and says what to fix.";
    }
    return status.scriptKeepsFailing()
        ? "The script has failed on each of the last three messages."
        : "The last run of " + status.failingSweeps().get(0).mailbox() + " failed.";
  }

  private List<String> details(AccountStatus status) {
    List<String> details = new ArrayList<>();
    if (status.account().editing().allowed()) {
      String active = ScriptService.describeActive(status.account());
      details.add(Character.toUpperCase(active.charAt(0)) + active.substring(1) + ".");
    }
    status
        .lastError()
        .ifPresent(
            health ->
                details.add(
                    "Last error, in "
                        + health.mailbox()
                        + ", "
                        + Formats.timeAndAge(requireNonNull(health.lastErrorAt()), shell.clock())
                        + ": "
                        + requireNonNull(health.lastError()).text()));
    for (Entry entry : status.oldestOpen()) {
      details.add(
          "Entry "
              + entry.id()
              + ", "
              + Wording.message(entry.message())
              + ": "
              + Wording.result(entry, false));
    }
    if (status.open() > status.oldestOpen().size()) {
      details.add(
          "And "
              + Formats.number((long) status.open() - status.oldestOpen().size())
              + " more. Every pass tries them again.");
    }
    if (status.timers() > 0) {
      details.add("Snoozed, or set to expire: " + Wording.messages(status.timers()) + ".");
    }
    if (status.failed() > 0) {
      details.add(
          Wording.messages(status.failed())
              + " stayed in place after an error. Once its cause is fixed: sievewatch retry");
    }
    switch (status.level()) {
      case STUCK -> details.add(whyStuck(status));
      case OVERDUE ->
          details.add(
              "No good pass for over "
                  + Durations.format(status.account().overdue())
                  + ". Is `sievewatch run`, or its timer, still going?");
      case NEW -> details.add("No pass yet. Start `sievewatch run`.");
      case OK -> {}
    }
    return details;
  }
}
