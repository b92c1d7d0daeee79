package org.sievewatch.app.cli.filing;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.ToIntBiFunction;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.demo.DemoAccount;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "demo",
    description = "Show sievewatch at work on sample mail. It needs no account.")
final class DemoCommand implements Callable<Integer> {
  private final Shell shell;
  private final ToIntBiFunction<Shell, String[]> commandLine;

  @Mixin private DemoConsoleOptions console = new DemoConsoleOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  DemoCommand(Shell shell, ToIntBiFunction<Shell, String[]> commandLine) {
    this.shell = shell;
    this.commandLine = commandLine;
  }

  @Override
  public Integer call() throws IOException {
    if (console.wanted()) {
      return console.serve(shell, output);
    }
    try (DemoAccount account = new DemoAccount()) {
      say("A mail server on this machine has five new messages. filter.sieve says:\n");
      say(DemoAccount.SCRIPT.indent(2).stripTrailing());
      int code = run(account, "run", "--once");
      show(account);
      code = Math.max(code, run(account, "why", "invoice"));
      code = Math.max(code, run(account, "undo", "--last"));
      show(account);
      say(
          "\nIn any mail client, you drag \"Lunch on Friday?\" into Blocked. Its sender writes again.");
      account.dragToBlocked();
      code = Math.max(code, run(account, "run", "--once"));
      code = Math.max(code, run(account, "why", "Saturday"));
      say("\nFor your own account: sievewatch init me@example.org");
      return code;
    }
  }

  /** Runs a real command, as the user would. */
  private int run(DemoAccount account, String... words) {
    say("\n$ sievewatch " + String.join(" ", words));
    List<String> args = new ArrayList<>(List.of(words));
    args.addAll(List.of("--config", account.config().toString(), output.verbose() ? "-v" : "-q"));
    if (output.json()) {
      args.add("--json");
    }
    return commandLine.applyAsInt(shell, args.toArray(String[]::new));
  }

  private void show(DemoAccount account) {
    say("The server now holds:");
    account
        .contents()
        .forEach(
            (folder, messages) ->
                messages.forEach(message -> say(String.format("  %-10s %s", folder, message))));
  }

  private void say(String text) {
    if (!output.json()) {
      shell.say(text);
      shell.out().flush();
    }
  }
}
