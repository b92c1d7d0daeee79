package org.sievewatch.engine.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ContentTest {
  private static final String MIXED = "Content-Type: multipart/mixed; boundary=b\n\n";

  static Stream<Arguments> structures() {
    return Stream.of(
        Arguments.of("Subject: none\n\nplain", List.of("text/plain[plain]")),
        Arguments.of("Content-Type: broken\n\nplain", List.of("text/plain[plain]")),
        Arguments.of(
            MIXED + "pro\n--b \t\n\none\n--bb\n--b\nContent-Type: A/B\n\ntwo\n\n--b--\nepi\n--b\n",
            List.of("multipart/mixed[pro, epi\n--b\n]", "text/plain[one\n--bb]", "a/b[two\n]")),
        Arguments.of(
            MIXED + "--b\n\nnever closed\n",
            List.of("multipart/mixed[]", "text/plain[never closed\n]")),
        Arguments.of(
            MIXED + "--b\n--b\nX: 1\n--b\n\n--b--",
            List.of("multipart/mixed[, ]", "text/plain[]", "text/plain[]", "text/plain[]")),
        Arguments.of(
            MIXED + "--b\n" + MIXED.replace("=b", "=c") + "--c\n\ninner\n--b\n\nouter\n--c\n--b--",
            List.of(
                "multipart/mixed[, ]",
                "multipart/mixed[]",
                "text/plain[inner]",
                "text/plain[outer\n--c]")),
        Arguments.of(
            MIXED + "--b\n" + MIXED + "--b\n\ninner\n--b--\n--b\n\nouter\n--b--",
            List.of(
                "multipart/mixed[, ]",
                "multipart/mixed[, ]",
                "text/plain[inner]",
                "text/plain[outer]")),
        Arguments.of(
            MIXED.replace("mixed", "digest") + "--b\n\nSubject: =?utf-8?q?=C3=A4?=\n\nin\n--b--",
            List.of("multipart/digest[, ]", "message/rfc822[Subject: ä\n]", "text/plain[in]")),
        Arguments.of(
            MIXED + "--b\n\n" + "x".repeat(8191) + "\n--b\n\n" + "x".repeat(8192) + "--b\n--b--",
            List.of(
                "multipart/mixed[, ]",
                "text/plain[" + "x".repeat(8191) + "]",
                "text/plain[" + "x".repeat(8192) + "--b]")),
        Arguments.of(
            "Content-Type: text/plain; charset=latin2\nContent-Transfer-Encoding: Quoted-Printable\n\n=B3=\n=F3d=BC =zz",
            List.of("text/plain[łódź =zz]")),
        Arguments.of(
            "Content-Type: text/plain; charset=utf-16\nContent-Transfer-Encoding: base64 (x)\n\n/v8A\n5A==\n",
            List.of("text/plain[ä]")));
  }

  @ParameterizedTest
  @MethodSource("structures")
  void partsAreFoundAndDecoded(String text, List<String> parts) {
    assertThat(Mails.parts(Mails.of(text))).isEqualTo(parts);
    assertThat(Mails.parts(Mails.served(text))).as("with bare line feeds").isEqualTo(parts);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <p>one</p><P>t<b>w</b>o<br/>three                          | one two three
      <a title="a > b" href='x'>link</a> 1 < 2                   | link 1 < 2
      <!DOCTYPE html>a<!-- <b> -- > -->b                         | ab
      <style>p > a {}</style>a<SCRIPT x>if (a<b) "<"</Script >b  | ab
      &auml;&#228;&#xE4;&#128; &amp;lt; &copy 1&nbsp; 2 AT&T &x; | äää€ &lt; © 1 2 AT&T &x;
      £ &#x1F600; &#99999999999; &                               | £ 😀 &#99999999999; &
      """)
  void htmlShowsItsText(String html, String shown) {
    Message message = Mails.of("Content-Type: text/html\n\n" + html);
    try (BodyReader content = new BodyReader(message, work -> {})) {
      assertThat(content.shown(content.root(message)).map(Mails::read)).contains(shown);
    }
  }

  @Test
  void aLargePartIsStreamedWithNoCharacterSplit() {
    String text = "äö€😀 ".repeat(100_001);
    Message message = Mails.of("Subject: large\n\n" + text);
    try (BodyReader content = new BodyReader(message, work -> {})) {
      Text decoded = content.decoded(content.root(message)).get(0);
      assertThat(List.of(Mails.read(decoded), Mails.read(decoded))).allMatch(text::equals);
    }
  }

  @Test
  void partsAndLevelsHaveLimits() {
    String level = "Content-Type: message/rfc822\n\n";
    assertThat(Mails.parts(Mails.of(level.repeat(MessageLimits.MIME_DEPTH))))
        .hasSize(MessageLimits.MIME_DEPTH + 1);
    assertThat(Mails.parts(Mails.of(MIXED + "--b\n".repeat(MessageLimits.MIME_PARTS) + "--b--")))
        .hasSize(MessageLimits.MIME_PARTS + 1);
    assertRefused(level.repeat(MessageLimits.MIME_DEPTH + 1), "100 levels");
    assertRefused(MIXED + "--b\n".repeat(MessageLimits.MIME_PARTS + 1), "10,000 MIME parts");
    assertRefused(MIXED + "--b\nX: " + "x".repeat(MessageLimits.HEADER_BYTES), "1 MiB");
    assertRefused(MIXED + ("--b\nX: " + "x".repeat(1_000_000) + "\n").repeat(17), "16 MiB");
    assertRefused(MIXED + ("--b\n" + "X:\n".repeat(1000)).repeat(501), "500,000 header lines");
  }

  private static void assertRefused(String text, String limit) {
    assertThatThrownBy(() -> Mails.parts(Mails.of(text)))
        .isInstanceOf(LimitExceeded.class)
        .hasMessageContaining(limit);
  }

  private record Unreadable(long size) implements MessageSource {
    @Override
    public byte[] header() {
      return new byte[0];
    }

    @Override
    public InputStream open() throws IOException {
      throw new IOException("connection lost");
    }
  }

  @Test
  void aMessageThatIsTooLargeIsNotEvenOpened() {
    Message large = Message.of(new Unreadable(MessageLimits.MESSAGE_BYTES + 1));
    assertThat(large.header().fields()).isEmpty();
    assertThatThrownBy(large::open).isInstanceOf(LimitExceeded.class);
    assertThatThrownBy(large::fullHeader).isInstanceOf(LimitExceeded.class);
    assertThatThrownBy(() -> Mails.parts(large))
        .isInstanceOf(LimitExceeded.class)
        .hasMessageContaining("200 MB");
    assertThatThrownBy(() -> Mails.parts(Message.of(new Unreadable(MessageLimits.MESSAGE_BYTES))))
        .isInstanceOf(Unavailable.class)
        .hasMessageContaining("connection lost");
  }
}
