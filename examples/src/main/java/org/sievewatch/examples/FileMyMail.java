package org.sievewatch.examples;

import java.io.IOException;
import java.nio.file.Path;
import org.sievewatch.agent.api.Agent;

/** Embeds the agent: {@code FileMyMail CONFIG.toml} files new mail until you press Enter. */
public final class FileMyMail {
  private FileMyMail() {}

  public static void main(String[] args) throws IOException {
    Agent agent = Agent.of(Path.of(args[0]));
    agent.withListener(outcome -> System.out.println("Preview: " + outcome)).preview(10);

    Agent.Watcher watcher = agent.withListener(done -> System.out.println("Done: " + done)).watch();
    try (watcher) {
      System.out.println("Watching. Press Enter to stop.");
      System.in.read();
    }
  }
}
