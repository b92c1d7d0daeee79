package org.sievewatch.engine.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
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
