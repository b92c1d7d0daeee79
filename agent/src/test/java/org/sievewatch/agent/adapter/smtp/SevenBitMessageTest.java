package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.mail.Multipart;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.ports.Content;

class SevenBitMessageTest {
  private static final String MAIL =
      """
      From: "Müller, Ann" <ann@example.com>, bob@example.net
      Subject: Grüße aus
       Köln
      MIME-Version: 1.0
      Content-Type: multipart/mixed; boundary=b
      Content-Transfer-Encoding: 8bit

      Vorwört
      --b

      plain
      --b
      Content-Type: text/plain; charset=utf-8
      Content-Disposition: attachment; filename="Größe.txt"
      Content-Transfer-Encoding: 8bit

      Grüße
      --bb
      %s
      --b
      Content-Type: text/plain; charset=utf-8
      Content-Transfer-Encoding: quoted-printable

      Gr=C3=BCße
      --b
      Content-Type: message/rfc822
      Content-Transfer-Encoding: 8bit

      Subject: inner

      Tschüs

      --b--
      Nachwört
      """
          .replace("\n", "\r\n");

  private static String recoded(String mail) throws IOException {
    byte[] octets = mail.getBytes(UTF_8);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new SevenBitMessage(
            new Content() {
              @Override
              public long size() {
                return octets.length;
              }

              @Override
              public InputStream open() {
                return new ByteArrayInputStream(octets);
              }
            })
        .writeTo(out);
    return out.toString(ISO_8859_1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 8191, 8192, 8193, 20_000})
  void aReaderFindsTheSameTextInSevenBits(int lastLine) throws Exception {
    String recoded = recoded(MAIL.formatted("x".repeat(lastLine)));
    assertThat(recoded)
        .matches("\\p{ASCII}+")
        .doesNotContain("8bit")
        .contains("--b\r\n\r\nplain\r\n--b\r\n");
    MimeMessage message =
        new MimeMessage(null, new ByteArrayInputStream(recoded.getBytes(ISO_8859_1)));
    assertThat(message.getSubject()).isEqualTo("Grüße aus Köln");
    assertThat(message.getFrom())
        .extracting(from -> ((InternetAddress) from).getPersonal())
        .containsExactly("Müller, Ann", null);
    Multipart parts = (Multipart) message.getContent();
    assertThat(parts.getCount()).isEqualTo(4);
    assertThat(parts.getBodyPart(1).getFileName()).isEqualTo("Größe.txt");
    assertThat(parts.getBodyPart(1).getContent())
        .isEqualTo("Grüße\r\n--bb\r\n" + "x".repeat(lastLine));
    assertThat(parts.getBodyPart(2).getContent()).isEqualTo("Grüße");
    assertThat(((MimeMessage) parts.getBodyPart(3).getContent()).getContent())
        .isEqualTo("Tschüs\r\n");
  }

  @Test
  void aMessageThatIsCutAnywhereIsStillRecoded() throws IOException {
    int body = MAIL.indexOf("--b\r\n\r\nplain");
    for (int end = body; end < MAIL.length(); end++) {
      assertThat(recoded(MAIL.substring(0, end))).contains("boundary=b").doesNotContain("GrÃ¼");
    }
  }
}
