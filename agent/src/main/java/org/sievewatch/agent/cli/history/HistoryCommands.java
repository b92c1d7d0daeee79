package org.sievewatch.agent.cli.history;

import java.util.Map;
import java.util.function.Function;
import org.sievewatch.agent.cli.shell.Shell;

/** Lists this package's commands. */
public final class HistoryCommands {
  private HistoryCommands() {}

  public static void addTo(Map<String, Function<Shell, Object>> commands) {}
}
