package org.sievewatch.app.cli.script;

import java.util.concurrent.Callable;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.engine.ext.Language;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "capabilities",
    description = "Print what `require` accepts, one a line.",
    footer = {"", "Examples:", "  sievewatch capabilities", "  sievewatch capabilities --json"})
final class CapabilitiesCommand implements Callable<Integer> {
  private record Line(String capability) {}

  @Mixin final AccountOptions accounts = new AccountOptions();
  @Mixin final OutputOptions output = new OutputOptions();

  private final Shell shell;

  CapabilitiesCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    for (String capability : Language.capabilities()) {
      if (output.json()) {
        shell.json(new Line(capability));
      } else {
        shell.say(capability);
      }
    }
    return 0;
  }
}
