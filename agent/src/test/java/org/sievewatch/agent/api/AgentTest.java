package org.sievewatch.agent.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.ScriptedImap;

class AgentTest {
  @TempDir Path folder;
  private final ScriptedImap server = new ScriptedImap();
  private Agent agent;

  @BeforeEach
  void configure() throws IOException {
    Path script =
        Files.writeString(
            folder.resolve("my \"filter\".sieve"), "require \"fileinto\"; fileinto \"Done\";");
    agent =
        Agent.of(
                ScriptedImap.HOST,
                server.port(),
                ScriptedImap.USER,
                ScriptedImap.PASSWORD,
                script,
                folder.resolve("state.db"))
            .with("first_run", "all");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void runsOnePass() {
    server.account().deliver("one");
    server.account().deliver("Other", org.sievewatch.agent.testing.imap.Mail.text("two"));
    assertThat(agent.with("mailboxes", List.of("INBOX", "Other")).runOnce())
        .isEqualTo(new Agent.Result(0, 2, 2, List.of()));
    assertThat(server.account().subjects("Done")).containsExactly("one", "two");
  }

  @Test
  void readsAConfiguration() throws IOException {
    server.account().deliver("one");
    assertThat(
            Agent.of(Accounts.write(folder, server, "discard;", "first_run = 'all'"))
                .runOnce()
                .ok())
        .isTrue();
    assertThat(server.account().subjects("INBOX")).isEmpty();
  }

  @Test
  void aWatcherHoldsTheAccountUntilItIsClosed() {
    Agent.Watcher watcher = agent.watch();
    try (watcher) {
      server.account().deliver("one");
      await().until(() -> server.account().subjects("Done").size() == 1);
      assertThat(agent.runOnce().exitCode()).isEqualTo(4);
      assertThatThrownBy(agent::watch)
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("another");
    }
    assertThat(agent.runOnce().ok()).isTrue();
  }

  @Test
  void tellsARefusedLoginWithoutThePassword() {
    Agent.Result result = agent.with("imap.password", "not-this-one").runOnce();
    assertThat(result.exitCode()).isEqualTo(3);
    assertThat(result.problems())
        .singleElement()
        .asString()
        .contains("login")
        .doesNotContain("not-this-one");
  }

  @Test
  void namesAMistypedKey() {
    assertThatThrownBy(agent.with("mailbxes", List.of("INBOX"))::runOnce)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("mailboxes");
  }
}
