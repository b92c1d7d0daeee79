package org.sievewatch.app.cli.history;

import java.util.Map;
import java.util.function.Function;
import org.sievewatch.app.cli.terminal.Shell;

/** Lists this package's commands. */
public final class HistoryCommands {
  private HistoryCommands() {}

  public static void addTo(Map<String, Function<Shell, Object>> commands) {

    commands.put("log", LogCommand::new);
    commands.put("why", WhyCommand::new);
    commands.put("status", StatusCommand::new);
  }
}
