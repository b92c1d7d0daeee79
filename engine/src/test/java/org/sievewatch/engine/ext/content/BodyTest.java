package org.sievewatch.engine.ext.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.MessageSource;
import org.sievewatch.engine.message.Unavailable;

class BodyTest {
  /** The example of RFC 5173 §5.2, with an encoded part and a sound added. */
  private static final String NESTED =
      """
      Subject: whatever
      Content-Type: multipart/mixed; boundary=outer

      This is a multi-part message in MIME format.

      --outer
      Content-Type: multipart/alternative; boundary=inner

      This is a nested multi-part message in MIME format.

      --inner
      Content-Type: text/plain; charset="iso-8859-1"
      Content-Transfer-Encoding: quoted-printable

      Gr=FC=DFe: MAKE MONEY F=
      AST
      --inner
      Content-Type: text/html; charset="us-ascii"

      <html><body>project
       <b>schedule</b></body></html>
      --inner--

      This is the end of the inner MIME multipart.

      --outer
      Content-Type: audio/mp3
      Content-Transfer-Encoding: base64

      AG1pc3NpbGU=
      --outer
      Content-Type: message/rfc822

      From: Someone Else
      Subject: hello request

      Please say Hello
      --outer--

      This is the end of the outer MIME multipart.
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      body :raw :contains 'MAKE MONEY FAST'                        | false
      body :raw :contains 'Gr=FC'                                  | true
      body :raw :contains 'boundary=inner'                         | true
      body :raw :contains 'whatever'                               | false
      body :is 'Grüße: make money fast'                            | true
      body :text :is 'project schedule'                            | true
      body :text :contains ['<b>', 'missile', 'multi-part']        | false
      body :regex 'say +H.llo$'                                    | true
      body :matches '*FAST*project*'                               | false
      body :content 'text/html' :contains '<b>'                    | true
      body :content 'TEXT/plain' :contains 'say hello'             | true
      body :content 'text' :contains ['missile', 'coordinates']    | false
      body :content 'audio/mp3' :contains ''                       | true
      body :content ['image', 'audio'] :contains 'missile'         | true
      body :content 'multipart' :contains 'end of the inner'       | true
      body :content 'multipart' :contains ['--inner', 'Hello']     | false
      body :content 'message/rfc822' :contains 'hello request'     | true
      body :content 'message/rfc822' :contains 'Please'            | false
      body :content ['/plain', 'text/', 'text/plain/x'] :contains '' | false
      body :content 'text' :count 'eq' '3'                         | true
      body :content '' :count 'eq' '9'                             | true
      """)
  void transformsPickTheirStrings(String test, boolean holds) {
    Scripts.assertTest(test, NESTED, holds);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "body :raw ''",
        "body :count 'le' '1'",
        "body :text ''",
        "body :content '' :contains ''"
      })
  void anEmptyBodyIsAStringAndAMissingOneIsNone(String test) {
    Scripts.assertTest(test, "Subject: x\n\n", true);
    Scripts.assertTest(test, "Subject: x\n", false);
  }

  @Test
  void wildcardsSetNoVariables() {
    assertThat(
            Scripts.actions(
                "if allof(header :matches 'subject' 'w*', body :matches '*say*') { fileinto '${1}'; }",
                NESTED))
        .isEqualTo("fileinto hatever");
  }

  @Test
  void pastALimitOnlyTheRawBodyCanBeTested() {
    String deep = "Content-Type: message/rfc822\n\n".repeat(101) + "core";
    Scripts.assertTest("body :raw :contains 'core'", deep, true);
    assertThat(Scripts.actions("if body :contains 'core' { discard; }", deep))
        .contains("error in line 1", "100 levels");
  }

  /** Counts the streams that are opened and left open, and breaks off after some octets. */
  private static final class Watched implements MessageSource {
    private final byte[] octets = NESTED.getBytes(UTF_8);
    private final int readable;
    int opened;
    int open;

    Watched(int readable) {
      this.readable = readable;
    }

    @Override
    public byte[] header() {
      return octets;
    }

    @Override
    public long size() {
      return octets.length;
    }

    @Override
    public InputStream open() {
      opened++;
      open++;
      return new InputStream() {
        private int at;

        @Override
        public int read() throws IOException {
          if (at == readable) {
            throw new IOException("connection lost");
          }
          return at < octets.length ? octets[at++] & 0xff : -1;
        }

        @Override
        public void close() {
          open--;
        }
      };
    }
  }

  @Test
  void onlyARunThatReachesForTheBodyOpensIt() {
    Watched source = new Watched(-1);
    Scripts.run(
        "deleteheader 'X-None'; if allof(header :mime :type 'content-type' 'text', body 'x') { discard; }",
        Message.of(source));
    assertThat(source.opened).isZero();
    Scripts.run("foreverypart { extracttext 'x'; if body 'x' { discard; } }", Message.of(source));
    assertThat(source.opened).isPositive();
    assertThat(source.open).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if body :raw :contains 'x y' {}",
        "if body 'x' {}",
        "foreverypart {}",
        "enclose 'x';"
      })
  void aSourceThatFailsDecidesNothing(String script) {
    Watched source = new Watched(300);
    assertThatThrownBy(() -> Scripts.run(script, Message.of(source)))
        .isInstanceOf(Unavailable.class);
    assertThat(source.open).isZero();
  }
}
