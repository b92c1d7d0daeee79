package org.sievewatch.engine.ext.content;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Mails;
import org.sievewatch.engine.message.Message;

/** The extensions of RFC 5703. */
class MimePartsTest {
  private static final String ATTACHMENT =
      """
      Content-Type: Application/EXE (a program)
      Content-Disposition: attachment; filename*=utf-8''wichtig%20%C3%A4.com
      Content-From: Tim <tim@example.com>
      Content-MD5: x

      MZ""";

  private static final String MESSAGE =
      """
      From: a@example.org
      Content-Type: multipart/mixed;
      \tboundary=out
      Subject:  Hello

      prologue
      --out
      Content-Type: multipart/alternative; boundary=in

      --in
      Content-Type: text/plain; charset=iso-8859-1
      Content-Transfer-Encoding: quoted-printable

      Gr=FC=DFe
      --in
      Content-Type: text/html

      <p>Hi <b>there</b>
      --in--
      --out\s
      %s
      --out--
      epilogue
      """
          .formatted(ATTACHMENT);

  private static final String PLAIN =
      "Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: 7bit\n\n";
  private static final String NOTE =
      "if header :mime :subtype :matches 'content-type' '*' { set 's' '${s} ${1}'; }";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      header :mime :type 'Content-Type' 'multipart'                              | true
      header :mime :type 'Content-Type' 'text'                                   | false
      header :mime :anychild :contenttype 'Content-Type' 'text/html'             | true
      header :mime :anychild :contenttype 'Content-Type' 'application/exe'       | true
      header :mime :anychild :contenttype 'Content-Disposition' 'attachment'     | true
      header :mime :anychild :subtype 'Content-Disposition' ''                   | true
      header :mime :type 'Subject' ''                                            | true
      header :mime :anychild :param 'FileName' 'Content-Disposition' 'wichtig ä.com' | true
      header :mime :anychild :param ['boundary', 'charset'] :count 'eq' 'Content-Type' '3' | true
      header :mime :param 'charset' :contains 'Content-Type' ''                  | false
      address :mime :is :all 'content-from' 'tim@example.com'                    | false
      address :mime :anychild :is :all 'content-from' 'tim@example.com'          | true
      exists :mime :anychild 'content-md5'                                       | true
      exists :mime :anychild ['content-md5', 'subject'] | true
      """)
  void testsReadPartHeaders(String test, boolean holds) {
    Scripts.assertTest(test, MESSAGE, holds);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      foreverypart { NOTE }                                                           | mixed alternative plain html EXE
      foreverypart { foreverypart { NOTE } }                                          | alternative plain html EXE plain html
      foreverypart { foreverypart { NOTE break; } }                                   | alternative plain
      foreverypart :name 'a' { foreverypart :name 'b' { NOTE break :name 'a'; } NOTE } | alternative
      foreverypart :name 'a' { foreverypart :name 'a' { break :name 'a'; } NOTE break; } | mixed
      foreverypart { if exists :mime :anychild 'content-md5' { NOTE } }               | mixed EXE
      foreverypart { if exists 'content-md5' { NOTE } } NOTE                          | mixed
      foreverypart { extracttext 't'; set 's' '${s} <${t}>'; }                        | <> <> <Grüße> <Hi there> <>
      foreverypart { extracttext :upper :first 3 't'; set 's' '${s} <${t}>'; }        | <> <> <GRü> <HI > <>
      foreverypart { NOTE if header :mime :subtype 'content-type' 'alternative' { replace 'x'; } } | mixed alternative EXE
      foreverypart { NOTE enclose 'x'; } NOTE                                         | mixed alternative plain html EXE mixed
      """)
  void loopsVisitPartsDepthFirst(String script, String seen) {
    assertThat(Scripts.actions(script.replace("NOTE", NOTE) + "fileinto 'saw${s}';", MESSAGE))
        .isEqualTo("fileinto saw " + seen);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Type: text/plain; charset=unheard-of",
        "Content-Transfer-Encoding: x-uuencode"
      })
  void textThatCannotBeDecodedIsExtractedAsEmpty(String field) {
    assertThat(
            Scripts.actions(
                "foreverypart { extracttext 't'; } fileinto '<${t}>';", field + "\n\ntext"))
        .isEqualTo("fileinto <>");
  }

  @Test
  void replacingAPartLeavesEveryOtherOctet() {
    String script =
        """
        foreverypart {
          if header :mime :param 'filename' :matches ['Content-Type', 'Content-Disposition'] '*.com' {
            replace :subject 'only for a whole message' 'Executable attachment removed by user filter';
          }
        }
        if not body :contains 'removed by' { discard; }
        """;
    assertThat(Scripts.kept(script, MESSAGE))
        .isEqualTo(
            MESSAGE.replace(ATTACHMENT, PLAIN + "Executable attachment removed by user filter"));
  }

  @Test
  void replacingTheMessageKeepsItsOtherFields() {
    String script =
        "replace :subject 'Größe' :from '\\'Jö, F\\' <f@example.org>' 'gone'; deleteheader 'Original-From';";
    assertThat(Scripts.kept(script, MESSAGE))
        .isEqualTo(
            """
        MIME-Version: 1.0
        Content-Type: text/plain; charset=utf-8
        Content-Transfer-Encoding: 7bit
        Original-From: a@example.org
        From: =?UTF-8?B?SsO2LCBG?= <f@example.org>
        Original-Subject:  Hello
        Subject: =?UTF-8?B?R3LDtsOfZQ==?=

        gone
        """);
  }

  @Test
  void aMimeReplacementBringsOnlyItsContentFieldsToTheMessage() {
    assertThat(
            Scripts.kept(
                "replace :mime 'Content-Type: text/html\nBcc: b@example.org\n\n<p>gone';", MESSAGE))
        .isEqualTo(
            "From: a@example.org\nSubject:  Hello\nMIME-Version: 1.0\nContent-Type: text/html\n\n<p>gone\n");
  }

  @Test
  void aReplacementCannotAddAPart() {
    String script =
        "foreverypart { if exists :mime 'content-md5' { replace %s 'X: y\n\n--out\nContent-Type: a/b\n\nz'; } }";
    assertThat(Mails.parts(Mails.of(Scripts.kept(script.formatted(""), MESSAGE))))
        .hasSize(5)
        .endsWith("text/plain[X: y\n\n--out\nContent-Type: a/b\n\nz]");
    assertThat(Scripts.actions(script.formatted(":mime"), MESSAGE)).contains("holds a boundary");
  }

  @Test
  void enclosingAttachesTheMessageAsItWas() {
    String enclosed = Scripts.kept("enclose :subject 'Warning' 'Take care.';", MESSAGE);
    String boundary = enclosed.replaceFirst("(?s).*?boundary=\"(.*?)\".*", "$1");
    assertThat(enclosed.replace(boundary, "B"))
        .isEqualTo(
            """
        Date: Sun, 01 Mar 2026 12:00:00 +0000
        From: me+sieve@example.org
        Subject: Warning
        MIME-Version: 1.0
        Content-Type: multipart/mixed;
         boundary="B"

        --B
        %sTake care.
        --B
        Content-Type: message/rfc822

        %s
        --B--
        """
                .formatted(PLAIN, MESSAGE));
  }

  @Test
  void enclosingCopiesTheNamedFieldsButNoneAboutContent() {
    Message twice =
        Scripts.kept(
            "enclose :headers ['FROM', 'Content-Type'] 'a'; enclose :headers 'from' 'b';",
            Mails.of(MESSAGE));
    assertThat(twice.header().fields())
        .map(Field::name)
        .containsExactly("Date", "From", "Subject", "MIME-Version", "Content-Type");
    assertThat(twice.text("from")).contains("a@example.org");
    assertThat(Mails.parts(Mails.of(Mails.text(twice))))
        .hasSize(11)
        .contains("text/plain[a]", "text/plain[b]");
  }

  @Test
  void aRedirectIsNotEnclosed() {
    Outcome outcome =
        Scripts.run("addheader 'X' '1'; enclose 'a'; redirect 'b@example.org';", Mails.of(MESSAGE));
    assertThat(Mails.text(((Action.Redirect) outcome.actions().get(0)).edited()))
        .isEqualTo("X: 1\n" + MESSAGE);
  }

  @Test
  void editsInALoopAreBounded() {
    String many = "Content-Type: multipart/mixed; boundary=b\n\n" + "--b\nX: 1\n\n".repeat(300);
    assertThat(Scripts.actions("foreverypart { enclose 'x'; }", many)).contains("100 levels");
    assertThat(
            Scripts.actions(
                "foreverypart { if exists :mime 'x' { replace '" + "x".repeat(60_000) + "'; } }",
                many))
        .contains("adds more than 16 MiB");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      break;                                       | outside any foreverypart
      foreverypart :name 'a' { break :name 'b'; }  | no loop around this break is named
      extracttext 'x';                             | outside any foreverypart
      if exists :anychild 'x' {}                   | :mime
      if header :type 'x' 'y' {}                   | :mime
      if header :mime :type :subtype 'x' 'y' {}    | :subtype
      replace :mime :subject 's' 'X: y';           | cannot go with
      replace :mime 'no header';                   | must be header fields
      replace :from 'nobody' 'x';                  | is no valid address
      """)
  void mistakesAreCompileErrors(String script, String error) {
    Scripts.assertRefused(script, error);
  }
}
