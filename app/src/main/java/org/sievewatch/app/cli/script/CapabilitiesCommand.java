package org.sievewatch.app.cli.script;

import com.google.gson.JsonObject;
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
        JsonObject line = new JsonObject();
        line.addProperty("capability", capability);
        shell.json(line);
      } else {
        shell.say(capability);
      }
    }
    return 0;
  }
}
