package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SavedMessageTest {
  private static final String CLEAN =
      "From: a@example.org\r\nSubject: März\r\n\r\n" + "Grüße 😀\r\n".repeat(2000);

  static Stream<byte[]> forms() {
    String mbox = "From a@example.org Thu Jan  1 00:00:00 2026\n";
    return Stream.of(
        CLEAN.getBytes(UTF_8),
        CLEAN.replace("\r", "").getBytes(UTF_8),
        CLEAN.replace("\n", "").getBytes(UTF_8),
        CLEAN.replaceFirst("\r", "").getBytes(UTF_8),
        ("\ufeff" + CLEAN).getBytes(UTF_8),
        (mbox + CLEAN).getBytes(UTF_8),
        ("\ufeff" + mbox + CLEAN.replace("\r", "")).getBytes(StandardCharsets.UTF_16LE),
        CLEAN.getBytes(StandardCharsets.UTF_16),
        CLEAN.getBytes(StandardCharsets.UTF_16BE),
        CLEAN.getBytes(StandardCharsets.UTF_16LE));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void everyFormReadsAsTheCleanOne(byte[] saved, @TempDir Path folder) throws IOException {
    for (Message message :
        List.of(Message.of(saved), Message.of(Files.write(folder.resolve("a.eml"), saved)))) {
      assertThat(message.header().octets()).hasToString("From: a@example.org\r\nSubject: März\r\n");
      assertThat(message.size()).isEqualTo(CLEAN.getBytes(UTF_8).length);
      assertThat(Mails.octets(message)).isEqualTo(Octets.of(CLEAN));
    }
  }

  @Test
  void anObsoleteFromFieldIsNoMboxLine() {
    assertThat(Mails.of("From : a@example.org\n\n").text("from")).contains("a@example.org");
  }

  @Test
  void anEmptyFileIsAnEmptyMessage() {
    assertThat(Mails.of("").size()).isZero();
    assertThat(Mails.of("").header().fields()).isEmpty();
  }

  @Test
  void aFileThatVanishesIsUnavailable(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a.eml"), CLEAN);
    Message message = Message.of(file);
    Files.delete(file);
    assertThatThrownBy(() -> Mails.parts(message))
        .isInstanceOf(Unavailable.class)
        .hasMessageContaining("a.eml");
  }

  @Test
  void aJakartaMessageIsRead() throws Exception {
    MimeMessage mime = new MimeMessage((Session) null);
    mime.setSubject("März", "iso-8859-1");
    mime.setText("Grüße", "utf-8");
    Message message = MimeMessages.adapt(mime);
    assertThat(message.text("subject")).contains("März");
    assertThat(Mails.parts(message)).containsExactly("text/plain[Grüße]");
  }
}
