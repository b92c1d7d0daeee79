package org.sievewatch.app.cli.script;

import java.util.Map;
import java.util.function.Function;
import org.sievewatch.app.cli.terminal.Shell;

/** Lists this package's commands. */
public final class ScriptCommands {
  private ScriptCommands() {}

  public static void addTo(Map<String, Function<Shell, Object>> commands) {
    commands.put("check", shell -> new CheckCommand(shell));
    commands.put("test", shell -> new TestCommand(shell));
    commands.put("capabilities", shell -> new CapabilitiesCommand(shell));
    commands.put("import", ImportCommand::new);
    commands.put("suggest", SuggestCommand::new);
  }
}
