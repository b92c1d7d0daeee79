package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.app.managesieve.Dialogue.LOGIN;
import static org.sievewatch.app.managesieve.Dialogue.literal;
import static org.sievewatch.app.managesieve.Dialogue.login;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.ext.Language;

class ManageSieveSessionTest {
  @TempDir Path folder;
  private Dialogue client;

  @BeforeEach
  void accounts() throws IOException {
    client = new Dialogue(folder);
  }

  /** The replies, without the texts that are meant for people. */
  private List<String> codes(String... commands) {
    return client.say(commands).stream()
        .map(line -> line.replaceFirst("^((OK|NO|BYE)( \\([^)]*\\))?) \".*", "$1"))
        .toList();
  }

  @Test
  void theCapabilitiesAreTheEnginesAndFitTheState() {
    assertThat(client.say("capability"))
        .contains(
            "\"SIEVE\" \"" + String.join(" ", Language.capabilities()) + "\"",
            "\"SASL\" \"PLAIN\"",
            "\"VERSION\" \"1.0\"")
        .noneMatch(line -> line.contains("OWNER") || line.contains("STARTTLS"));
    assertThat(client.say(LOGIN, "CAPABILITY")).startsWith("OK").contains("\"OWNER\" \"ann\"");
  }

  @Test
  void everyCommandWorksInOnePipeline() {
    assertThat(
            codes(
                LOGIN,
                "HAVESPACE \"a\" 100",
                "PUTSCRIPT " + literal("a \"ü\"/") + " " + literal("keep;\n#ü"),
                "CHECKSCRIPT \"stop;\"",
                "SETACTIVE \"a \\\"ü\\\"/\"",
                "RENAMESCRIPT " + literal("a \"ü\"/") + " \"b\\\\\"",
                "LISTSCRIPTS",
                "GETSCRIPT \"b\\\\\"",
                "SETACTIVE \"\"",
                "DELETESCRIPT \"b\\\\\"",
                "LISTSCRIPTS",
                "NOOP " + literal("t"),
                "UNAUTHENTICATE",
                "LISTSCRIPTS",
                "LOGOUT",
                "NOOP"))
        .containsExactly(
            """
            OK|OK|OK|OK|OK|OK|"b\\\\" ACTIVE|"filter"|OK|{9}|keep;|#ü|OK|OK|OK|"filter"|OK|\
            OK (TAG "t")|OK|NO|OK"""
                .split("\\|"));
  }

  @Test
  void refusalsHaveTheirCodes() {
    assertThat(
            codes(
                LOGIN,
                "PUTSCRIPT \"a\" \"keep;\"",
                "GETSCRIPT \"b\"",
                "SETACTIVE \"b\"",
                "DELETESCRIPT \"filter\"",
                "RENAMESCRIPT \"a\" \"filter\"",
                "HAVESPACE \"a\" 4294967295",
                "PUTSCRIPT \"a\" \"\"",
                "PUTSCRIPT \"\" \"keep;\"",
                "RENAMESCRIPT \"filter\" \"c\"",
                LOGIN,
                "STARTTLS"))
        .containsExactly(
            """
            OK|OK|NO (NONEXISTENT)|NO (NONEXISTENT)|NO (ACTIVE)|NO (ALREADYEXISTS)|\
            NO (QUOTA/MAXSIZE)|NO|NO|NO|NO|NO"""
                .split("\\|"));
  }

  @Test
  void faultsAndWarningsNameTheirLineAsRoundcubeExpects() throws IOException {
    Files.writeString(folder.resolve("home/broken.sieve"), "\n\nkep;");
    List<String> replies =
        client.say(
            LOGIN,
            "PUTSCRIPT \"filter\" " + literal("keep;\r\nredirect \"a@example.org\";"),
            "PUTSCRIPT \"a\" " + literal("require \"include\";\r\ninclude \"later\";"),
            "CHECKSCRIPT " + literal("require \"include\"; include \"broken\";"),
            "SETACTIVE \"broken\"");

    assertThat(replies.get(1)).startsWith("NO \"filter: line 2: error: ").contains("no SMTP");
    assertThat(replies.get(2))
        .startsWith("OK (WARNINGS) \"a: line 2: warning: the included script later.sieve");
    assertThat(replies.get(3)).startsWith("NO \"script: line 3 of the included broken.sieve: ");
    assertThat(replies.get(4)).startsWith("NO \"broken: line 3: error: ");
    assertThat(folder.resolve("home/filter.sieve")).hasContent("#1");
  }

  @Test
  void aScriptWhoseListTagWasDroppedIsRefused() {
    String dropped = "keep;\r\nif not address \"From\" [\":addrbook:known\"] { discard; }";
    String whole =
        """
        require "extlists";
        # if address "From" ":addrbook:known" { stop; }
        if address :LIST "From" ":addrbook:default" { stop; }
        """;
    List<String> replies =
        client.say(
            LOGIN,
            "PUTSCRIPT \"filter\" " + literal(dropped),
            "CHECKSCRIPT " + literal(dropped),
            "PUTSCRIPT \"a\" " + literal(whole));

    assertThat(replies.get(1)).startsWith("NO \"filter: line 2: error: ").contains("no :list");
    assertThat(replies.get(2)).startsWith("NO \"script: line 2: error: ");
    assertThat(replies.get(3)).startsWith("OK");
    assertThat(folder.resolve("home/filter.sieve")).hasContent("#1");
  }

  @Test
  void theLiteralsOfABadCommandAreNeverTakenForCommands() {
    String inside = literal("\r\nSETACTIVE \"\"\r\n");
    assertThat(
            codes(
                LOGIN,
                "RENAMESCRIPT " + inside,
                "PUTSCRIPT \"un\"escaped \" " + inside + " " + inside,
                "WHAT a b c " + inside,
                "PUTSCRIPT \"a\" " + literal("NOOP\r\n".repeat(ManageSieveLimits.SCRIPT / 5)),
                "LISTSCRIPTS"))
        .containsExactly("OK", "NO", "NO", "NO", "NO (QUOTA/MAXSIZE)", "\"filter\" ACTIVE", "OK");
  }

  @Test
  void whatIsTooLargeIsRefusedBeforeItIsSent() {
    assertThat(codes(LOGIN, "PUTSCRIPT \"a\" {1048577+}")).endsWith("NO (QUOTA/MAXSIZE)");
    assertThat(codes(LOGIN, "NOOP {" + "9".repeat(30) + "+}")).endsWith("BYE (QUOTA/MAXSIZE)");
    assertThat(codes("NOOP {1000000+}")).containsExactly("BYE");
    assertThat(codes("NOOP " + "x".repeat(ManageSieveLimits.LINE), "NOOP")).containsExactly("BYE");
  }

  @Test
  void anUploadThatIsCutOffSavesNothing() {
    client.send((LOGIN + "\r\nPUTSCRIPT \"filter\" {20+}\r\nkeep;\r\n").getBytes(UTF_8));

    assertThat(folder.resolve("home/filter.sieve")).hasContent("#1");
  }

  @Test
  void aLoginMayComeAsAnAnswerOrBeCancelled() {
    String asked = "AUTHENTICATE \"plain\"";
    assertThat(
            codes(
                "AUTHENTICATE \"SCRAM-SHA-1\"",
                asked,
                "\"*\"",
                asked,
                literal(Dialogue.plain("ANN", "secret"))))
        .containsExactly("NO", "\"\"", "NO", "\"\"", "OK");
  }

  @Test
  void eachLoginOpensItsOwnScriptsAlone() {
    assertThat(codes(login("cy", "secret"), login("bob", "imap"))).containsExactly("NO", "NO");
    assertThat(codes(login("bob", "editor"), "GETSCRIPT \"../home/filter\"", "LISTSCRIPTS"))
        .containsExactly("OK", "NO (NONEXISTENT)", "\"rules\" ACTIVE", "OK");
  }

  @Test
  void offLoopbackAPasswordNeedsTls() {
    client.loopback = false;

    assertThat(codes("CAPABILITY", LOGIN))
        .contains("\"SASL\" \"\"", "\"STARTTLS\"")
        .endsWith("NO (ENCRYPT-NEEDED)");
  }

  @Test
  void failedLoginsAreSlowedAndThenStopped() {
    String wrong = login("ann", "wrong");
    for (int i = 0; i < 3; i++) {
      assertThat(codes(wrong, wrong, wrong, LOGIN)).containsExactly("NO", "NO", "BYE");
    }
    assertThat(codes(wrong, LOGIN, login("bob", "editor")))
        .containsExactly("NO", "NO (TRYLATER)", "OK");
    assertThat(client.pauses).hasSize(11).containsOnly(ManageSieveLimits.AFTER_FAILED_LOGIN);

    client.clock.advance(ManageSieveLimits.LOCKED_OUT);
    assertThat(codes(LOGIN)).containsExactly("OK");
  }

  @Test
  void onlyALoginBuysMoreTimeOrPatience() {
    client.say("NOOP", "NOOP", LOGIN);
    assertThat(client.deadlines)
        .containsExactly(ManageSieveLimits.BEFORE_LOGIN, ManageSieveLimits.IDLE);
    assertThat(codes(Collections.nCopies(20, "HELP").toArray(String[]::new)))
        .hasSize(ManageSieveLimits.REFUSALS_BEFORE_LOGIN)
        .endsWith("BYE");
  }

  @Test
  void aSessionEndsWhenItsAccountIsClosedToEditors() {
    Settings closed = Configuration.parse(Dialogue.CONFIG.replace("true", "false"), folder);
    Iterator<Settings> inTurn = List.of(client.settings.get(), closed).iterator();
    client.settings = inTurn::next;

    assertThat(codes(LOGIN, "LISTSCRIPTS")).containsExactly("OK", "BYE");
  }

  @Test
  void aFolderThatOthersDependOnCannotBeOpened() {
    for (String key :
        List.of(
            "script = 'home/other.sieve'",
            "script = 'closed.sieve'\nglobal_scripts = 'home'",
            "script = 'closed.sieve'\ntriggers = [{ mailbox = 'A', script = 'home/t.sieve' }]")) {
      String config = Dialogue.CONFIG.replace("script = \"closed.sieve\"", key);
      assertThatThrownBy(() -> Configuration.parse(config, folder))
          .hasMessageContainingAll("`managesieve` opens every script", "`home`", "`closed`");
    }
  }
}
