package org.sievewatch.agent.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;

/** Accounts for tests, from a few lines of configuration. */
public final class Accounts {
  private Accounts() {}

  /** An account on a server that is never reached. */
  public static Account with(String keys) {
    return Configuration.parse(toml(1, keys), Path.of("").toAbsolutePath()).accounts().get(0);
  }

  /**
   * Writes {@code config.toml} and {@code filter.sieve} for the scripted server, and returns the
   * first.
   */
  public static Path write(Path folder, ScriptedImap server, String script, String keys)
      throws IOException {
    Files.writeString(folder.resolve("filter.sieve"), script);
    return Files.writeString(
        folder.resolve("config.toml"), "state = 'state.db'\n" + toml(server.port(), keys));
  }

  private static String toml(int port, String keys) {
    return """
        [accounts.home]
        address = "%s"
        script = "filter.sieve"
        imap = { host = "127.0.0.1", port = %s, security = "none", password = "%s" }
        %s
        """
        .formatted(ScriptedImap.USER, port, ScriptedImap.PASSWORD, keys);
  }
}
