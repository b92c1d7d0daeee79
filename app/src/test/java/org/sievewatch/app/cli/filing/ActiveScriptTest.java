package org.sievewatch.app.cli.filing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Settings;

/** The commands follow an editor's choice of script, and say so. */
class ActiveScriptTest {
  private final ScriptedImap server = new ScriptedImap();
  @TempDir Path folder;
  private Path config;
  private ScriptStore store;

  @BeforeEach
  void activateAnother() throws IOException {
    config = Accounts.write(folder, server, "discard;", "first_run = 'all'\nmanagesieve = true");
    Settings settings = Configuration.parse(Files.readString(config), folder);
    store = new ScriptStore(settings, settings.accounts().get(0), Clock.systemUTC());
    store.save("other", "require \"fileinto\"; fileinto \"New\";".getBytes(UTF_8), null);
    store.activate("other");
    server.account().deliver("a");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private Cli run(String... words) {
    return Cli.run(Stream.concat(Stream.of(words), Stream.of("--config", config)).toArray());
  }

  @Test
  void theActiveScriptIsNamedAndRuns() {
    for (String command : new String[] {"status", "check", "preview", "doctor"}) {
      assertThat(run(command).out()).as(command).contains("other.sieve");
    }
    assertThat(run("run", "--once").code()).isZero();
    assertThat(server.account().subjects("New")).containsExactly("a");
  }

  @Test
  void withNoneActiveMailIsKeptUntilOneIsApplied() {
    store.deactivate();
    for (String command : new String[] {"status", "check", "preview", "doctor"}) {
      assertThat(run(command).out()).as(command).containsPattern("[Nn]o (script is )?active");
    }
    assertThat(run("run", "--once").code()).isZero();
    assertThat(server.account().subjects("INBOX")).containsExactly("a");

    store.activate("other");
    assertThat(run("apply").code()).isZero();
    assertThat(server.account().subjects("New")).containsExactly("a");
  }
}
