package org.sievewatch.app.cli.script;

import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.suggest.SuggestService;
import org.sievewatch.agent.service.suggest.Suggestion;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Progress;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "suggest",
    description = {
      "Suggest rules, based on how you have filed your mail so far.",
      "It reads headers, and changes nothing. What your script does already is left out."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch suggest > suggested.sieve",
      "  sievewatch preview --script suggested.sieve"
    })
final class SuggestCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  SuggestCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Settings settings = ConfigFiles.load(shell, accounts);
    if (settings.accounts().size() > 1 && !output.json()) {
      throw Failure.misconfigured(
          "a script is for one account. Name one with --account: "
              + settings.accounts().stream().map(Account::name).collect(Collectors.joining(", "))
              + ".");
    }
    int code = 0;
    try (ReadOnlyWiring wiring = ReadOnlyWiring.open(settings, shell.process())) {
      for (Account account : settings.accounts()) {
        try {
          print(suggest(new SuggestService(wiring), account));
        } catch (Failure failure) {
          Problem problem = failure.problem().about(account.name());
          shell.complain(problem.text());
          code = Math.max(code, problem.severity().exitCode());
        }
      }
    }
    return code;
  }

  private Suggestion suggest(SuggestService service, Account account) {
    try (Progress bar = new Progress(shell, output, account.name())) {
      return service.suggest(account, bar::show);
    }
  }

  private void print(Suggestion suggestion) {
    if (output.json()) {
      shell.json(suggestion);
      return;
    }
    shell.say(suggestion.script().stripTrailing());
    for (String folder : suggestion.unreadable()) {
      shell.complain(SafeText.line("left out " + folder + ", which the server would not open."));
    }
    String read = Formats.count(suggestion.messages(), "message");
    if (suggestion.rules().isEmpty()) {
      Remarks.hint(
          shell,
          output,
          "No rule to suggest from "
              + read
              + ": no list or sender keeps going to one of your folders without a rule.");
      return;
    }
    Remarks.hint(
        shell,
        output,
        Formats.count(suggestion.rules().size(), "rule")
            + " from "
            + read
            + ". "
            + trial(suggestion.trial()));
    Remarks.hint(
        shell,
        output,
        "Try them with `sievewatch preview --script FILE`, and copy those that you like into your script.");
  }

  private static String trial(Suggestion.HeldOutTrial trial) {
    if (trial.moved() == 0) {
      return "There is too little mail to try them on.";
    }
    return "Learned without the newest "
        + trial.messages()
        + ", such rules would have filed "
        + trial.moved()
        + " of those, "
        + trial.right()
        + " ("
        + 100L * trial.right() / trial.moved()
        + "%) as you did.";
  }
}
