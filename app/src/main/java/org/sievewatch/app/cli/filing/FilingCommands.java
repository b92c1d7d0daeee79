package org.sievewatch.app.cli.filing;

import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntBiFunction;
import org.sievewatch.app.cli.terminal.Shell;

/** Lists this package's commands. */
public final class FilingCommands {
  private FilingCommands() {}

  public static void addTo(
      Map<String, Function<Shell, Object>> commands, ToIntBiFunction<Shell, String[]> commandLine) {
    commands.put("demo", shell -> new DemoCommand(shell, commandLine));
    commands.put("run", RunCommand::new);
    commands.put("apply", ApplyCommand::new);
    commands.put("retry", RetryCommand::new);
    commands.put("undo", UndoCommand::new);
  }
}
