package org.sievewatch.agent.cli.history;

import java.util.Map;
import java.util.function.Function;
import org.sievewatch.agent.cli.shell.Shell;

/** Lists this package's commands. */
public final class HistoryCommands {
  private HistoryCommands() {}

  public static void addTo(Map<String, Function<Shell, Object>> commands) {
    commands.put("preview", PreviewCommand::new);
    commands.put("log", LogCommand::new);
    commands.put("why", WhyCommand::new);
    commands.put("status", StatusCommand::new);
    commands.put("import", ImportCommand::new);
    commands.put("service", ServiceCommand::new);
    commands.put("generate-completion", CompletionCommand::new);
  }
}
