package org.sievewatch.app.cli.setup;

import java.util.Map;
import java.util.function.Function;
import org.sievewatch.app.cli.terminal.Shell;

/** Lists this package's commands. */
public final class SetupCommands {
  private SetupCommands() {}

  public static void addTo(Map<String, Function<Shell, Object>> commands) {
    commands.put("init", InitCommand::new);
    commands.put("login", LoginCommand::new);
    commands.put("console", ConsoleCommand::new);
    commands.put("doctor", DoctorCommand::new);
    commands.put("service", SystemServiceCommand::new);
    commands.put("generate-completion", CompletionCommand::new);
  }
}
