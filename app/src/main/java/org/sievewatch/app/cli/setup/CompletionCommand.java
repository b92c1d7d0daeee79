package org.sievewatch.app.cli.setup;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.sievewatch.app.cli.options.UnusedAccountOptions;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "generate-completion",
    description = "Print a script that completes commands and options in bash and zsh.",
    footer = {
      "",
      "Examples:",
      "  source <(sievewatch generate-completion)      For this shell",
      "  sievewatch generate-completion > ~/.sievewatch-completion",
      "  echo '. ~/.sievewatch-completion' >> ~/.bashrc      Or ~/.zshrc"
    })
final class CompletionCommand implements Runnable {
  private record Completion(String script) {}

  private final Shell shell;

  @Mixin final UnusedAccountOptions accounts = new UnusedAccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Spec private @Nullable CommandSpec spec;

  CompletionCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public void run() {
    CommandSpec root = requireNonNull(spec).root();
    String script = AutoComplete.bash(root.name(), root.commandLine());
    if (output.json()) {
      shell.json(new Completion(script));
    } else {
      shell.out().print(script);
    }
  }
}
