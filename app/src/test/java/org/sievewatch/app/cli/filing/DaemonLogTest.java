package org.sievewatch.app.cli.filing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.cli.filing.DaemonProcess.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.cli.Main;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/** What {@code run} says, and leaves unsaid, when its files change or another run meets it. */
class DaemonLogTest {
  private final ScriptedImap server = new ScriptedImap();
  @TempDir Path folder;
  private Path config;
  private DaemonProcess daemon;

  @BeforeEach
  void start() throws IOException {
    Files.writeString(folder.resolve("rules.sieve"), "keep;");
    config = Accounts.write(folder, server, "require \"include\"; include \"rules\";", "");
    daemon = new DaemonProcess(config);
    eventually(() -> assertThat(server.idling()).isTrue());
  }

  @AfterEach
  void stop() {
    daemon.close();
    server.close();
  }

  @Test
  void anOverlappingRunExitsWith4AndIsSilentOnlyIfAsked() throws Exception {
    assertThat(overlap("--once", "-q")).isEqualTo(new Cli(4, "", ""));

    Cli plain = overlap("--once");

    assertThat(plain.code()).isEqualTo(4);
    assertThat(plain.err()).contains("another `sievewatch run` has this account");
  }

  @Test
  void aReloadNamesTheFileThatChangedAndTheKeysThatNeedARestart() throws IOException {
    Path rules =
        Files.writeString(folder.resolve("rules.sieve"), "require \"fileinto\"; fileinto \"A\";");
    server.account().deliver("a");
    daemon.awaitLog(rules + " has been edited");

    Files.writeString(
        config,
        "history = '7d'\non_error = 'true'\n" + Files.readString(config) + "mailboxes = ['A']\n");
    daemon.awaitLog("home: watching A");

    assertThat(daemon.log())
        .contains(config + " has been edited")
        .doesNotContain("filter.sieve has been edited");
    assertThat(daemon.log().lines().filter(line -> line.contains("started again")))
        .satisfiesExactly(
            line -> assertThat(line).contains("warning: the new `history`"),
            line -> assertThat(line).contains("warning: the new `on_error`"));
  }

  private Cli overlap(String... options) throws Exception {
    Path err = folder.resolve("err");
    ProcessBuilder command = Jvm.of(List.of(), Main.class, "run", "--config", config.toString());
    command.command().addAll(List.of(options));
    // The JVM itself would say that it has picked these up.
    command.environment().keySet().removeIf(name -> name.matches(".*JAVA.*_OPTIONS"));
    Process run = command.redirectError(err.toFile()).start();
    String out = new String(run.getInputStream().readAllBytes(), UTF_8);
    return new Cli(run.waitFor(), out, Files.readString(err));
  }
}
