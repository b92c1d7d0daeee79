package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/** What has gone wrong is said, and what has not is not called an error. */
class NothingFailsInSilenceTest {
  private final ScriptedImap server = new ScriptedImap();
  @TempDir Path folder;
  private Path config;
  private Clock clock = Clock.systemUTC();

  @AfterEach
  void stop() {
    server.close();
  }

  private Cli cli(String line) {
    return Cli.run(
        Map.of(),
        clock,
        "",
        Stream.concat(Stream.of(line.split(" ")), Stream.of("--config", config)).toArray());
  }

  @Test
  void statusIsStuckUntilAFailedSweepWorks() throws IOException {
    config =
        Accounts.write(
            folder, server, "keep;", "sweeps = [{ schedule = '@daily', mailbox = 'Old' }]");
    cli("run --once");
    clock = Clock.offset(clock, Duration.ofHours(26));

    assertThat(cli("run --once").code()).isNotZero();
    assertThat(cli("status --json").out()).contains("\"stuck\"", "Old");

    server.account().create("Old");
    clock = Clock.offset(clock, Duration.ofHours(26));
    assertThat(cli("run --once").code()).isZero();
    assertThat(cli("status --json").out()).contains("\"ok\"");
  }

  @Test
  void statusKeepsTheLinesOfACompileError() throws IOException {
    config = Accounts.write(folder, server, "if address \"form\" \"a@example.org\" { stop; }", "");
    cli("run --once");

    assertThat(cli("status").out().lines().map(String::strip))
        .containsSequence(
            "if address \"form\" \"a@example.org\" { stop; }", "^", "did you mean \"from\"?");
  }

  @Test
  void aListOfFoldersSaysHowManyItLeavesOut() throws IOException {
    config = Accounts.write(folder, server, "keep;", "");
    IntStream.range(0, 60).forEach(number -> server.account().create("Folder" + number));

    assertThat(cli("apply --mailbox Missing").err()).containsPattern("Folder\\d+ and \\d+ more");
  }

  @Test
  void aVacationThatSendsNoReplyIsNoErrorInAPreview() throws IOException {
    config = Accounts.write(folder, server, "require \"vacation\"; vacation \"away\";", "");
    server.account().deliver("INBOX", Mail.text("a", "Auto-Submitted: auto-generated"));

    Cli preview = cli("preview");

    assertThat(preview.code()).isZero();
    assertThat(preview.out()).contains("INBOX (stays)").doesNotContainIgnoringCase("error");
  }

  @Test
  void anEmptyBatchSaysThatItTestsNothing() throws IOException {
    Path cases = Files.writeString(folder.resolve("cases.jsonl"), "\n");

    assertThat(Cli.run("test", "--batch", cases).err()).contains("nothing was tested");
  }
}
