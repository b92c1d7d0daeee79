package org.sievewatch.agent.cli.filter;

import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntBiFunction;
import org.sievewatch.agent.cli.shell.Shell;

/** Lists this package's commands. */
public final class FilterCommands {
  private FilterCommands() {}

  public static void addTo(
      Map<String, Function<Shell, Object>> commands, ToIntBiFunction<Shell, String[]> commandLine) {
    commands.put("demo", shell -> new DemoCommand(shell, commandLine));
    commands.put("run", RunCommand::new);
    commands.put("apply", ApplyCommand::new);
    commands.put("undo", UndoCommand::new);
  }
}
