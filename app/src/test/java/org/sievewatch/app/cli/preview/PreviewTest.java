package org.sievewatch.app.cli.preview;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.app.testing.Cli;

class PreviewTest {
  private static final String SCRIPT =
      """
      require ["fileinto", "copy"];
      if header :contains "subject" "bill" { fileinto "Money"; stop; }
      if header :contains "subject" "prize" { discard; }
      elsif header :contains "subject" "unheard of" { fileinto "Never"; }
      """;

  @RegisterExtension
  static final GreenMailExtension SERVER =
      new GreenMailExtension(new ServerSetup(0, "127.0.0.1", "imap"));

  @TempDir Path folder;
  private Path config;
  private Path script;
  private GreenMailUser user;

  @BeforeEach
  void deliver() throws IOException {
    user = SERVER.setUser("me@example.org", "me@example.org", "secret");
    for (String subject : List.of("Gas bill", "Hello", "A prize <b>", "Water bill")) {
      user.deliver(
          GreenMailUtil.newMimeMessage(
              "From: a@example.com\r\nSubject: " + subject + "\r\n\r\nText\r\n"));
    }
    script = Files.writeString(folder.resolve("filter.sieve"), SCRIPT);
    config =
        Files.writeString(
            folder.resolve("config.toml"), "state = 'state.db'\n" + account("home", "secret"));
  }

  private static String account(String name, String password) {
    return """
        [accounts.%s]
        address = "%s@example.org"
        script = "filter.sieve"
        imap = { host = "127.0.0.1", port = %d, security = "none", password = "%s" }
        """
        .formatted(name, name.equals("home") ? "me" : name, SERVER.getImap().getPort(), password);
  }

  @Test
  void countsByDestinationAndRuleAndChangesNothing() throws Exception {
    Cli result = preview();

    assertThat(result.code()).as(result.err()).isZero();
    assertThat(result.out())
        .containsSubsequence(
            "4 messages in INBOX", "2  Money (new folder)  50%", "Water bill", "Gas bill")
        .contains("1  INBOX (stays)", "1  Trash (discarded)")
        .containsSubsequence(
            "Rules that fired",
            "2  filter.sieve:2",
            "1  filter.sieve:3",
            "never fired",
            "0  filter.sieve:4");
    assertThat(folder.resolve("state.db")).doesNotExist();
    assertThat(SERVER.getManagers().getImapHostManager().listMailboxes(user, "*")).hasSize(1);
    assertThat(SERVER.getManagers().getImapHostManager().getInbox(user).getUnseenCount())
        .isEqualTo(4);
  }

  @Test
  void againstShowsOnlyAChangedFateNotAChangedRule() throws IOException {
    Path draft =
        Files.writeString(
            folder.resolve("draft.sieve"),
            """
            require ["fileinto", "copy"];
            if header :contains "subject" "gas" { fileinto "Money"; }
            if header :contains "subject" "water" { fileinto :copy "Money"; }
            if header :contains "subject" "prize" { discard; }
            if header :is "subject" "hello" { fileinto "INBOX"; }
            """);

    assertThat(preview("--script", draft, "--against", script).out())
        .containsSubsequence(
            "1 of 4 messages",
            "was  move to Money",
            "now  copy to Money (new folder), stay in INBOX",
            "Water bill")
        .doesNotContain("Gas", "prize", "Hello");
    JsonObject changed =
        JsonParser.parseString(preview("--script", draft, "--against", script, "--json").out())
            .getAsJsonObject();
    assertThat(changed.get("actions_before")).hasToString("[\"fileinto Money\"]");
    assertThat(preview("--against", script).out()).contains("none of 4 messages");
  }

  @Test
  void lastTakesTheNewest() {
    assertThat(preview("--last", "2", "--json").out().lines())
        .map(line -> JsonParser.parseString(line).getAsJsonObject().get("subject").getAsString())
        .containsExactlyInAnyOrder("A prize <b>", "Water bill");
  }

  @Test
  void thePageIsItsOwnersAloneEvenWhereOneWasBefore() throws IOException {
    Path page = Files.writeString(folder.resolve("page.html"), "old");

    assertThat(preview("--html", page).code()).isZero();
    assertThat(page).content(UTF_8).contains("A prize \\u003cb\\u003e").doesNotContain("prize <b>");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(page)))
        .isEqualTo("rw-------");
  }

  @Test
  void thePageReplacesNoOtherKindOfFile() {
    assertThat(preview("--html", script).err()).contains("no HTML page");
    assertThat(script).hasContent(SCRIPT);
    assertThat(preview("--html", folder.resolve("none/page.html")).err())
        .contains("no such file or folder");
  }

  @Test
  void aScriptThatDoesNotCompileIsShownAndWritesNoPage() throws IOException {
    Files.writeString(script, "keep;\nfileinto \"A\";");

    Cli result = preview("--html", folder.resolve("page.html"));

    assertThat(result.code()).isEqualTo(1);
    assertThat(result.err()).contains("filter.sieve:2:1");
    assertThat(folder.resolve("page.html")).doesNotExist();
  }

  @Test
  void oneAccountsFailureStopsNoOther() throws IOException {
    Files.writeString(
        config, "state = 'state.db'\n" + account("work", "wrong") + account("home", "secret"));

    Cli result = preview();

    assertThat(result.code()).isEqualTo(3);
    assertThat(result.err()).contains("work:");
    assertThat(result.out()).startsWith("home:").doesNotContain("work");
  }

  private Cli preview(Object... options) {
    return Cli.run(
        Stream.concat(Stream.of("preview", "--config", config), Stream.of(options)).toArray());
  }
}
