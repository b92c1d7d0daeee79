package org.sievewatch.app.cli.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.engine.ext.Language;

class SuggestCommandTest {
  private final ScriptedImap server = new ScriptedImap();

  @TempDir Path folder;

  @AfterEach
  void stop() {
    server.close();
  }

  private void deliver(int count, String mailbox, String... fields) {
    if (!server.account().folders().contains(mailbox)) {
      server.account().create(mailbox);
    }
    for (int i = 0; i < count; i++) {
      String header = String.join("\r\n", fields).replace("#", "" + i);
      server
          .account()
          .deliver(mailbox, header + "\r\nSubject: " + mailbox + i + "\r\n\r\nText\r\n");
    }
  }

  private Cli sievewatch(String command, String script, String... more) throws IOException {
    Path config = Accounts.write(folder, server, "require \"fileinto\";\n" + script, "");
    return Cli.run(
        Stream.concat(Stream.of(command, "--config", config), Stream.of(more)).toArray());
  }

  @Test
  void printsAScriptForTheOwnersFoldersAndChangesNothing() throws IOException {
    deliver(10, "Linux/ILUG", "From: p#@example.net", "List-Id: <ilug.example.net>");
    for (String other : List.of("Trash", "Junk", "Sent", "Archive", "Archive/2025")) {
      deliver(9, other, "From: " + other.replace("/", "") + "@example.com");
    }
    Cli result = sievewatch("suggest", "");
    assertThat(result.code()).as(result.err()).isZero();
    assertThat(result.out())
        .containsSubsequence(
            "# rule:[List ilug.example.net]", "10 of 10 went here", "fileinto \"Linux/ILUG\";")
        .doesNotContain("example.com", "discard");
    assertThat(result.err()).contains("1 rule from 28 messages");
    assertThat(server.commands()).noneMatch(Command::changes).noneMatch(Command::fetchesBody);
    assertThat(sievewatch("suggest", "", "--json").out())
        .contains("\"mailbox\":\"Linux/ILUG\",\"support\":10,\"against\":0");
  }

  @Test
  void leavesOutWhatTheScriptDoesAlready() throws IOException {
    deliver(6, "Shop", "From: a@shop.example", "X-Kind: shop");
    deliver(6, "Bank", "From: a@bank.example");
    assertThat(sievewatch("suggest", "if header \"x-kind\" \"shop\" { fileinto \"Shop\"; }").out())
        .contains("a@bank.example")
        .doesNotContain("shop.example");
  }

  @Test
  void mailThatSievewatchFiledCountsForNothing() throws IOException {
    deliver(6, "INBOX", "From: a@shop.example");
    assertThat(sievewatch("apply", "fileinto \"Shop\";").code()).isZero();
    assertThat(server.account().mail("Shop")).hasSize(6);
    assertThat(sievewatch("suggest", "").err()).contains("No rule to suggest from 0 messages");
  }

  @Test
  void initProposesTheOwnersFoldersAndNoRuleForAListsPosters() throws IOException {
    deliver(5, "Linux/ILUG", "From: p#@example.net", "List-Id: <ilug.example.net>");
    deliver(
        4,
        "INBOX",
        "From: busy@example.com",
        "Mailing-List: list cats@example.com; contact x@example.com");
    deliver(3, "INBOX", "From: news@mail.shop.example");
    Cli init =
        Cli.run(
            Map.of("HOME", folder.toString(), "PW", ScriptedImap.PASSWORD),
            Clock.systemUTC(),
            "",
            "init",
            ScriptedImap.USER,
            "--host",
            ScriptedImap.HOST,
            "--port",
            server.port(),
            "--security",
            "none",
            "--password-env",
            "PW",
            "--config",
            folder.resolve("new.toml"));
    assertThat(init.out()).as(init.err()).contains("3 rules proposed");
    String script = Files.readString(folder.resolve("filter.sieve"));
    assertThat(script)
        .containsSubsequence("\"Linux/ILUG\"", "\"Lists/cats\"", "\"Senders/mail-shop\"")
        .doesNotContain("busy@");
    assertThat(rules(script)).isZero();
    assertThat(rules(script.replaceAll("(?m)^# (if |  |})", "$1"))).isEqualTo(3);
  }

  private static int rules(String script) {
    return Language.compile("first", script.getBytes(UTF_8), null, null).program().rules().size();
  }
}
