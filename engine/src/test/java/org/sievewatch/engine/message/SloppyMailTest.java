package org.sievewatch.engine.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.testing.Sieve;

class SloppyMailTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a@x.org b@y.org                        | a@x.org b@y.org
          a@x.org b@y.org c@z.org, d@z.org       | a@x.org b@y.org c@z.org d@z.org
          Ann <a@x.org> b@y.org                  | a@x.org b@y.org
          Ann <a@x.org> Bob <b@y.org>            | a@x.org b@y.org
          a@x.org <b@y.org>                      | b@y.org
          "Ann <a@x.org>                         | a@x.org
          Ann" <a@x.org>, b@y.org                | a@x.org b@y.org
          "Ann <a@x.org>, "Bob" <b@y.org>        | a@x.org b@y.org
          "a@x.org, z" <b@y.org>, "c@z.org       | b@y.org c@z.org
          a@x.org", b@y.org                      | a@x.org b@y.org
          Ann :-( <a@x.org>                      | a@x.org
          a@b@x.org                              | ``
          """)
  void findsTheAddresses(String field, String wanted) {
    assertThat(
            Address.parseList(Octets.of(field)).stream()
                .filter(Address::isValid)
                .map(address -> address.all().toString())
                .collect(Collectors.joining(" ")))
        .isEqualTo(wanted);
    assertThat(Address.parse(Octets.of(field))).as("no address to send to").isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          =?utf-7?Q?Gr+APwA3w-e?=                            | Grüße
          =?UTF-7?Q?1_+-_1_+AD0_2?=                          | 1 + 1 = 2
          =?unicode-1-1-utf-7?Q?+ZeVnLA?= =?unicode-1-1-utf-7?Q?go?= | 日本go
          =?utf-7?Q?+2D3eAA-!?=                              | 😀!
          """)
  void decodesUtf7(String field, String wanted) {
    assertThat(EncodedWords.decode(Octets.of(field))).hasToString(wanted);
  }

  @Test
  void decodesALongBodyInUtf7() {
    String message =
        "Content-Type: text/plain; charset=utf-7\n\n"
            + "K+APY-ln\n".repeat(30_000)
            + "Z+APw-rich\n";
    String script =
        "require \"body\"; if allof (body :contains \"Zürich\", not body :contains \"APY\") { discard; }";
    assertThat(Sieve.spell(Sieve.run(script, message))).isEqualTo("discard");
  }

  @ParameterizedTest
  @CsvSource({
    "Entw&APw-rfe, Entwürfe",
    "R&-D, R&D",
    "R&Dev-Team, R&Dev-Team",
    "A&AAo-B, A&AAo-B",
    "Q&A, Q&A"
  })
  void decodesAFoldersName(String written, String wanted) {
    assertThat(Utf7.folderName(written)).isEqualTo(wanted);
  }

  @ParameterizedTest
  @CsvSource({"X-Two, discard", "X-Three, keep"})
  void eachNameMayExistInAnotherPart(String second, String wanted) {
    String message =
        "Content-Type: multipart/mixed; boundary=b\n\n--b\nX-One: 1\n\na\n--b\nX-Two: 2\n\nb\n--b--\n";
    MimeSamples.requireListed(message);
    String script =
        "require \"mime\"; if exists :mime :anychild [\"X-One\", \"" + second + "\"] { discard; }";
    assertThat(Sieve.spell(Sieve.run(script, message))).isEqualTo(wanted);
  }
}
