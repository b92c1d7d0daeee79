package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.testing.Cli;

/** A rule went wrong: find it, fix it, and put the mail right. */
class FixingARuleTest {
  private static final String RULES =
      """
      require "fileinto";
      if header :contains "subject" ["tax", "bill"] { fileinto "Bils"; stop; }
      if allof (header :contains "subject" "news", address :domain "from" "example.org") { fileinto "News"; }
      if header :is "subject" "list" { fileinto "Lists/dev"; }
      """;

  private final ScriptedImap server = new ScriptedImap();
  @TempDir Path folder;
  private Path config;

  @BeforeEach
  void fileSomeMail() throws IOException {
    config =
        Accounts.write(
            folder, server, "require \"include\"; include \"rules\";", "first_run = 'all'");
    rules(RULES);
    Stream.of("a bill", "the news", "list").forEach(server.account()::deliver);
    assertThat(run("run", "--once").code()).isZero();
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private void rules(String text) throws IOException {
    Files.writeString(folder.resolve("rules.sieve"), text);
  }

  private Cli run(String... words) {
    return Cli.run(Stream.concat(Stream.of(words), Stream.of("--config", config)).toArray());
  }

  @Test
  void logAndUndoChooseByRuleFolderAndIds() {
    assertThat(run("log", "--to", "Bils").out())
        .contains("a bill", "Bils is a new folder")
        .doesNotContain("list");
    assertThat(run("log", "--rule", "rules.sieve:4", "--to", "Bils").out())
        .contains("no such entry");

    assertThat(run("undo", "--rule", "rules.sieve:2").err()).contains("now empty: Bils");
    assertThat(server.account().subjects("INBOX")).containsExactly("the news", "a bill");

    assertThat(run("undo", "--entry", "3,99").code()).isEqualTo(2);
    assertThat(server.account().subjects("Lists/dev")).containsExactly("list");
    run("undo", "--entry", "2,3");
    assertThat(server.account().subjects("INBOX")).hasSize(3);
  }

  @Test
  void undoWarnsWhereSeveralRulesHaveStoodOnTheLine() throws IOException {
    rules(RULES.replace("\"tax\", \"bill\"", "\"party\"").replace("Bils", "Friends"));
    Stream.of("a party", "another party").forEach(server.account()::deliver);
    run("run", "--once");

    assertThat(run("undo", "--rule", "rules.sieve:2", "--dry-run").err())
        .containsSubsequence(
            "rules.sieve:2 has been edited", "2 messages", "Friends", "1 message", "Bils");
    assertThat(run("undo", "--rule", "rules.sieve:2", "--to", "Friends").err())
        .doesNotContain("warning");
    assertThat(server.account().subjects("Bils")).containsExactly("a bill");
  }

  @Test
  void whyShowsTheKeyAndWhatARuleSaw() {
    server.resetCounts();

    assertThat(run("why", "bill").out()).contains("matched \"a bill\", by the key \"bill\"");
    assertThat(run("why", "news", "--rule", "rules.sieve:3").out())
        .containsSubsequence(
            "true",
            "the news",
            "false",
            "address :domain \"from\" \"example.org\"",
            "saw \"example.com\"",
            "does not take");
    assertThat(run("why", "bill", "--rule", "rules.sieve:3").out())
        .contains("stops before it: rules.sieve:2");
    assertThat(run("why", "bill", "--rule", "other.sieve:3").err())
        .contains("uses no script other.sieve");
    assertThat(server.commandNames()).doesNotContain("SELECT");
  }

  @Test
  void previewShowsWhatAnEditOfAnIncludeChangesForMailThatHasBeenFiled() throws IOException {
    assertThat(run("preview", "--changed").err()).contains("nothing to compare");
    rules(RULES.replace("Bils", "Bills").replace("\"list\"", "\"lists\""));

    for (int pass = 0; pass < 2; pass++) {
      assertThat(run("preview", "--changed").out())
          .contains("2 of 3 messages", "move to Bills (new folder)", "stay in INBOX");
      run("run", "--once");
    }
    assertThat(run("preview", "--against", folder.resolve("filter.sieve").toString()).err())
        .contains("both scripts include");
  }

  @Test
  void applyTakesSeveralFoldersAndPatterns() throws IOException {
    rules("require \"fileinto\"; fileinto \"All\";");

    assertThat(run("apply", "--mailbox", "Lists/*", "--mailbox", "Bils").out())
        .contains("2 changed", "New folders: All");

    assertThat(server.account().subjects("INBOX")).containsExactly("the news");
  }

  @Test
  void statusIsStuckWhileTheScriptKeepsFailingAndRetryPutsThatRight() throws IOException {
    rules("require \"extlists\"; if address :list \"from\" \":addrbook:vip\" { stop; }");
    assertThat(run("check").out()).contains("rules.sieve:1:", "has no list \"vip\"");
    assertThat(Cli.run("check", folder.resolve("filter.sieve")).code())
        .as("with no configuration")
        .isZero();
    Stream.of("x", "y", "z").forEach(server.account()::deliver);
    run("run", "--once");
    assertThat(run("status", "--json").out()).contains("\"stuck\"", "\"failed\":3");

    rules("require \"fileinto\"; fileinto \"All\";");
    assertThat(run("retry", "--dry-run").out()).contains("3 would change");
    assertThat(run("retry").out()).contains("3 changed");

    assertThat(server.account().subjects("INBOX")).containsExactly("the news");
    assertThat(run("status", "--json").out()).contains("\"ok\"", "\"failed\":0");
  }

  @Test
  void aBatchOfTestsShowsWhatWasExpectedBesideWhatCame() throws IOException {
    rules(
        "require [\"fileinto\", \"mailbox\", \"imap4flags\"]; if allof (mailboxexists \"A\", hasflag \"x\") { fileinto \"A\"; fileinto \"B\"; }");
    Files.writeString(folder.resolve("m.eml"), "Subject: a\n\n");
    String start =
        "{'script':'rules.sieve','message':'m.eml','folders':['A'],'flags':['x'],'expect':";
    Path cases =
        Files.writeString(
            folder.resolve("cases.jsonl"),
            (start
                    + "[{'action':'fileinto'},{'action':'fileinto','mailbox':'A'}]}\n"
                    + start
                    + "[{'action':'fileinto','mailbox':'A'}]}")
                .replace('\'', '"'));

    Cli result = Cli.run("test", "--batch", cases);

    assertThat(result.code()).isEqualTo(1);
    assertThat(result.out()).containsSubsequence("\"passed\":true", "\"passed\":false");
    assertThat(result.err())
        .containsSubsequence("cases.jsonl:2", "expected", "\"A\"", "got", "\"B\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16"})
  void initAddsAnAccountAndKeepsEveryOtherByte(String encoding) throws IOException {
    byte[] before = Files.readString(config).strip().replace("\n", "\r\n").getBytes(encoding);
    Files.write(config, before);
    Path password = Files.writeString(folder.resolve("password"), ScriptedImap.PASSWORD);
    String[] init = {
      "init",
      "work@example.org",
      "--account",
      "work",
      "--host",
      "localhost",
      "--port",
      "" + server.port(),
      "--security",
      "none",
      "--password-file",
      password.toString()
    };

    assertThat(run(init).code()).isZero();

    assertThat(Files.readAllBytes(config)).startsWith(before);
    assertThat(run("check").out()).contains("work.sieve: ok");
    assertThat(run(init).err()).contains("has an account `work` already");
  }

  @Test
  void aNarrowTerminalBreaksNoFoldersName() {
    StringWriter out = new StringWriter();
    Shell narrow =
        new Shell(
            InputStream.nullInputStream(),
            new PrintWriter(out),
            new PrintWriter(out),
            Map.of("COLUMNS", "80", "NO_COLOR", "1"),
            Clock.systemUTC(),
            true);

    Commands.run(narrow, "log", "--config", config.toString());

    assertThat(out.toString().lines())
        .allMatch(line -> line.length() <= 80)
        .anyMatch(line -> line.contains("moved to Lists/dev"));
  }
}
