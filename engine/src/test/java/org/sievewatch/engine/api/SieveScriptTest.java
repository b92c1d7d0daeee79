package org.sievewatch.engine.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SieveScriptTest {
  private static final byte[] MESSAGE =
      "From: a@example.com\r\nTo: me@example.org\r\nSubject: Hi\r\n\r\nText\r\n".getBytes(UTF_8);

  @Test
  void runsOnBytesAndOnAMimeMessageAlike() throws Exception {
    SieveScript script =
        SieveScript.compile(
            """
        require ["fileinto", "imap4flags", "envelope", "vacation", "enotify"];
        if envelope "to" "me@example.org" { vacation :subject "Away" "Back soon"; }
        if header "subject" "hi" { fileinto :flags "a" "A"; redirect "b@example.com"; keep; }
        notify "mailto:c@example.com";
        """);
    MimeMessage mime =
        new MimeMessage(Session.getInstance(new Properties()), new ByteArrayInputStream(MESSAGE));
    assertThat(script.run(MESSAGE, "a@example.com", "me@example.org").actions())
        .containsExactly(
            new SieveAction.Vacation("a@example.com", "Away", "Back soon"),
            new SieveAction.FileInto("A", List.of("a")),
            new SieveAction.Redirect("b@example.com"),
            new SieveAction.Keep(List.of()),
            new SieveAction.Notify("mailto:c@example.com"))
        .isEqualTo(script.run(mime, "a@example.com", "me@example.org").actions());
    assertThat(script.run(mime).actions()).isEqualTo(script.run(MESSAGE).actions()).hasSize(4);
  }

  @Test
  void aContextGivesListsFoldersFlagsAndTheTime() throws Exception {
    SieveScript script =
        SieveScript.compile(
            """
            require ["extlists", "fileinto", "mailbox", "imap4flags", "snooze", "envelope"];
            if address :list "from" ":addrbook:friends" { fileinto "Friends"; }
            if mailboxexists "Work" { fileinto "Work"; }
            if envelope "to" "me@example.org" { fileinto "Mine"; }
            if hasflag "$Later" { snooze "09:00:00"; }
            """);
    SieveContext strangers = SieveContext.empty().withList("friends", List.of("b@example.com"));
    SieveContext context =
        strangers
            .withTime(ZonedDateTime.parse("2026-03-06T10:00+01:00[Europe/Berlin]"))
            .withFlags("$Later")
            .withFolders("Work")
            .withEnvelope("", "me@example.org")
            .withList("Friends", List.of("@EXAMPLE.com"));
    Instant nine = Instant.parse("2026-03-07T08:00:00Z");

    assertThat(script.run(MESSAGE, context).actions())
        .containsExactly(
            new SieveAction.FileInto("Friends", List.of()),
            new SieveAction.FileInto("Work", List.of()),
            new SieveAction.FileInto("Mine", List.of()),
            new SieveAction.Snooze("INBOX", nine, List.of(), List.of(), List.of()));
    assertThat(script.run(MESSAGE, strangers).actions())
        .containsExactly(new SieveAction.Keep(List.of()));
    assertThat(script.run(MESSAGE).error().orElseThrow().text())
        .contains("SieveContext.withList")
        .doesNotContain("configuration");
  }

  @Test
  void theResultHasTheLinesThatDecided() throws Exception {
    SieveScript script =
        SieveScript.compile(
            """
            if header "subject" "other" { keep; }
            if header "subject" "hi" {
              discard;
            }
            """);
    assertThat(script.run(MESSAGE).lines())
        .containsExactly(
            new DecidingLine("script", 2, "if header \"subject\" \"hi\" {", "Hi"),
            new DecidingLine("script", 3, "discard;", ""));
  }

  @Test
  void eachActionHasItsVersionOfTheMessage() throws Exception {
    SieveResult result =
        SieveScript.compile(
                "require [\"editheader\", \"fileinto\"]; keep; addheader \"X-A\" \"b\"; fileinto \"A\";")
            .run(MESSAGE);
    assertThat(result.editedMessage(result.actions().get(0))).isEmpty();
    assertThat(result.editedMessage(result.actions().get(1)).orElseThrow())
        .asString(UTF_8)
        .isEqualTo("X-A: b\r\n" + new String(MESSAGE, UTF_8));
  }

  @Test
  void aScriptThatDoesNotCompileGivesEveryError() {
    assertThatThrownBy(() -> SieveScript.compile("stop;\nfrop;\n  keep 1;"))
        .isInstanceOfSatisfying(
            InvalidScriptException.class,
            e -> assertThat(e.errors()).extracting(ScriptFault::line).containsExactly(2, 3))
        .hasMessageContaining("script:3:8: error: too many arguments");
  }

  @Test
  void aWarningMayBecomeARunsError(@TempDir Path folder) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("main.sieve"), "require \"include\";\ndiscard; include \"absent\";");
    SieveScript script = SieveScript.compile(file);
    assertThat(script.warnings()).singleElement().asString().startsWith(file + ":2:18: ");
    SieveResult result = script.run(MESSAGE);
    assertThat(result.error().orElseThrow().text()).contains("absent.sieve is missing");
    assertThat(result.actions()).containsExactly(new SieveAction.Keep(List.of()));
  }
}
