package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/** What {@code run}, {@code apply}, {@code undo} and {@code demo} print, and how they exit. */
class FilingCommandsTest {
  private static final String SCRIPT =
      """
      require ["fileinto", "copy"];
      if header :contains "Subject" "bill" { fileinto "Bills"; }
      if header :is "Subject" "copy" { fileinto :copy "Archive"; }
      """;

  @TempDir Path folder;
  private final ScriptedImap server = new ScriptedImap();
  private Path config;

  @BeforeEach
  void configure() throws IOException {
    config = Accounts.write(folder, server, SCRIPT, "first_run = 'all'");
    Stream.of("bill 1", "copy", "plain", "bill 2").forEach(server.account()::deliver);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private Cli cli(String line) {
    return Cli.run(
        Stream.concat(Stream.of(line.split(" ")), Stream.of("--config", config)).toArray());
  }

  @Test
  void aDryRunSaysWhatWouldHappenAndLeavesNoState() {
    List<String> before = server.account().contents();
    Cli dry = cli("run --once --dry-run");
    assertThat(dry.code()).isZero();
    assertThat(dry.out())
        .contains(
            "\"bill 1\"",
            "would move to Bills",
            "would copy to Archive",
            "would stay in INBOX",
            "4 messages to filter, 3 would change");
    assertThat(server.account().contents()).isEqualTo(before);
    assertThat(server.commandNames()).doesNotContain("SELECT");
    assertThat(folder.resolve("state.db")).doesNotExist();
  }

  @Test
  void aDryRunShowsTheSweepThatIsDue() throws IOException {
    Accounts.write(folder, server, SCRIPT, "sweeps = [{ schedule = '@daily', mailbox = 'Old' }]");
    server.account().deliver("Old", Mail.text("bill 3"));
    Clock today = Clock.fixed(Instant.now(), ZoneOffset.UTC);
    Cli.run(Map.of(), today, "", "run", "--once", "--config", config);
    Clock tomorrow = Clock.offset(today, Duration.ofDays(1));

    assertThat(
            Cli.run(Map.of(), tomorrow, "", "run", "--once", "--dry-run", "--config", config).out())
        .contains("\"bill 3\"", "would move to Bills", "1 would change");
    assertThat(server.account().subjects("Old")).containsExactly("bill 3");

    Cli.run(Map.of(), tomorrow, "", "run", "--once", "--config", config);
    assertThat(server.account().subjects("Bills")).containsExactly("bill 3");
  }

  @Test
  void jsonIsOneEntryALine() {
    List<JsonObject> entries =
        cli("run --once --json")
            .out()
            .lines()
            .map(line -> JsonParser.parseString(line).getAsJsonObject())
            .toList();
    assertThat(entries)
        .extracting(entry -> entry.get("subject").getAsString())
        .containsExactly("bill 1", "copy", "plain", "bill 2");
    assertThat(entries.get(0).get("steps").toString())
        .isEqualTo("[{\"step\":\"move\",\"mailbox\":\"Bills\",\"state\":\"done\",\"note\":null}]");
  }

  @Test
  void applyEndsWithTheCommandThatUndoesIt() {
    List<String> before = server.account().contents();
    Cli applied = cli("apply");
    assertThat(applied.out())
        .contains(
            "4 messages filtered in INBOX, 3 changed.",
            "2  moved to Bills",
            "1  copied to Archive");
    String undo =
        applied.out().replaceFirst("(?s).*To take this back: sievewatch (undo --run \\d+).*", "$1");
    assertThat(cli(undo).out())
        .contains("3 messages put back.", "2  moved to INBOX", "1  removed the copy in Archive");
    assertThat(server.account().contents()).isEqualTo(before);
    assertThat(cli(undo).out()).contains("has been undone already");
  }

  @Test
  void whatAScriptLogsStaysWithItsMessage() throws IOException {
    Accounts.write(
        folder,
        server,
        "require \"vnd.momentum\"; ec_log \"seen by the script\";",
        "first_run = 'all'");
    cli("run --once");
    assertThat(cli("why plain").out()).contains("seen by the script");
  }

  @Test
  void applyTakesTheNewestUpToItsLimit() {
    assertThat(cli("apply --limit 1").code()).isZero();
    assertThat(server.account().subjects("Bills")).containsExactly("bill 2");
  }

  @Test
  void applyGoesByTheExactTimeOfArrival() {
    Instant now = Instant.now();
    for (int hours : List.of(9, 7, 5, 3)) {
      server
          .account()
          .deliver("Old", Mail.text("bill " + hours + "h"), now.minus(Duration.ofHours(hours)));
    }
    assertThat(cli("apply --mailbox Old --since 8h --before 4h --limit 1").code()).isZero();
    assertThat(server.account().subjects("Bills")).containsExactly("bill 5h");
  }

  @Test
  void undoSaysWhatItCannotTakeBack() {
    cli("run --once");
    server.account().create("Paid");
    server.account().drag("Bills", "bill 1", "Paid");
    Cli undone = cli("undo --last");
    assertThat(undone.code()).isZero();
    assertThat(undone.err()).contains("\"bill 1\"", "moved out of Bills or deleted since");
    assertThat(server.account().subjects("INBOX")).containsExactly("copy", "plain", "bill 2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      run --dry-run                    | 2 | needs --once
      apply --since yesterday-ish      | 2 | --since
      apply --since 1d --before 2d     | 2 | Swap the two
      apply --limit 0                  | 2 | 1 or more
      apply --mailbox Nope             | 2 | there is no mailbox Nope
      apply --script absent.sieve      | 1 | absent.sieve
      undo                             | 2 | either --last
      undo --last --run 1              | 2 | either --last
      undo --entry 99                  | 2 | there is no entry 99
      undo --run 0                     | 2 | not a whole number
      undo --last                      | 0 | Nothing to undo
      undo --since 1h                  | 0 | Nothing to undo
      """)
  void aMistakeIsNamedAndChangesNothing(String line, int code, String said) {
    List<String> before = server.account().contents();
    Cli result = cli(line);
    assertThat(result.out() + result.err()).contains(said).doesNotContain("\tat ");
    assertThat(result.code()).isEqualTo(code);
    assertThat(server.account().contents()).isEqualTo(before);
  }

  @Test
  void theDemoFilesExplainsAndUndoes() {
    Cli demo = Cli.run("demo");
    assertThat(demo.code()).isZero();
    assertThat(demo.out())
        .containsSubsequence(
            "Bills      Your invoice",
            "Trash      You have won!",
            "why invoice",
            "filter.sieve:5",
            "4 messages put back",
            "INBOX      Your invoice",
            "on the list blocked since you moved a message there");
  }
}
