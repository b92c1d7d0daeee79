package org.sievewatch.agent.cli.setup;

import java.util.Map;
import java.util.function.Function;
import org.sievewatch.agent.cli.shell.Shell;

/** Lists this package's commands. */
public final class SetupCommands {
  private SetupCommands() {}

  public static void addTo(Map<String, Function<Shell, Object>> commands) {
    commands.put("init", InitCommand::new);
    commands.put("login", LoginCommand::new);
    commands.put("doctor", DoctorCommand::new);
  }
}
