package org.sievewatch.engine.ext.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Mails;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.testing.Sieve;

class EditHeaderTest {
  private static final String MESSAGE =
      "Received: by a\nX-Hello: one\nx-hello:  =?utf-8?q?tw=C3=B6?=\n\tfolded\nX-Hello: three\n\nX-Hello: body\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      addheader 'X-Hello' 'new';                                      | new, one, twö folded, three
      addheader :last 'X-Hello' 'größer  als ä';                      | one, twö folded, three, größer  als ä
      deleteheader 'x-HELLO';                                         | ``
      deleteheader :index 1 'X-Hello'; deleteheader :index 2 'X-Hello'; | twö folded
      deleteheader :index 1 :last 'X-Hello';                          | one, twö folded
      deleteheader :index 1 :contains 'X-Hello' 'three';              | one, twö folded, three
      deleteheader 'X-Hello' ['ONE', 'twö folded'];                   | three
      deleteheader :comparator 'i;octet' :matches 'X-Hello' ['O*', 'th*']; | one, twö folded
      addheader 'X-A' 'b'; if header 'X-A' 'b' { deleteheader 'X-Hello' 'one'; } | twö folded, three
      """)
  void fieldsAreAddedAndDeleted(String script, String values) {
    String stored = Scripts.kept(script, MESSAGE);
    assertThat(
            Mails.of(stored).header().decoded("X-Hello").stream()
                .map(Octets::toString)
                .collect(Collectors.joining(", ")))
        .isEqualTo(values);
    assertThat(stored).contains("Received: by a\n").endsWith("\n\nX-Hello: body\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "addheader 'X-Hello' 'World'; deleteheader :index 1 'X-Hello';",
        "deleteheader 'Received';",
        "deleteheader 'X-None';",
        "deleteheader :index 4 'X-Hello';"
      })
  void anEditThatChangesNothingLeavesTheMessageUnedited(String script) {
    assertThat(Scripts.kept(script, Mails.of(MESSAGE)).isEdited()).isFalse();
  }

  @Test
  void fieldsThatWereNotFetchedAndBrokenOctetsStay() {
    String rest = "no field\nB :\u00ff\r\n\r\nbare\nline\rends\0";
    Message served = Mails.served(" stray\r\nA: 1\r\n" + rest, "A: 1\r\n");
    assertThat(Mails.octets(Scripts.kept("deleteheader 'a'; addheader 'C' '3';", served)).latin1())
        .isEqualTo(" stray\r\nC: 3\r\n" + rest);
  }

  @Test
  void aHeaderWithoutALastLineEndGetsOne() {
    assertThat(Scripts.kept("addheader :last 'B' '2';", "A: 1")).isEqualTo("A: 1\nB: 2\n");
  }

  @Test
  void aFoldedValueIsOneLine() {
    assertThat(Scripts.kept("addheader 'B' text:\none\n two\n\tthree\n.\n;", "A: 1\n\n"))
        .isEqualTo("B: one two three\nA: 1\n\n");
  }

  @Test
  void aSendersTextCannotAddAField() {
    Message stored =
        Mails.of(
            Scripts.kept(
                "if header :matches 'subject' '*' { addheader 'X-Was' '${0}'; }",
                "Subject: =?utf-8?q?a=0D=0ABcc:_b@example.org=0D=0A=0D=0Ac?=\n\n"));
    assertThat(stored.header().fields()).map(Field::name).containsExactly("X-Was", "Subject");
    assertThat(stored.text("x-was")).isEqualTo(stored.text("subject"));
  }

  @Test
  void eachActionCarriesItsVersionAndAnErrorTheOriginal() {
    String script =
        "fileinto 'a'; addheader 'X' '1'; fileinto 'b'; addheader 'Y' '2'; fileinto 'b';";
    assertThat(Scripts.run(script, Mails.of(MESSAGE)).actions())
        .map(action -> ((Action.FileInto) action).edited() != null)
        .containsExactly(false, true);
    Outcome failed =
        Scripts.run(script + "set 'n' 'a:b'; addheader '${n}' 'x';", Mails.of(MESSAGE));
    assertThat(Sieve.spell(failed)).contains("cannot name a header field");
    assertThat(failed.actions()).containsExactly(new Action.Keep(Flags.NONE, null));
  }

  @Test
  void theBodyIsReadAsItArrived() {
    assertThat(
            Scripts.actions(
                "deleteheader 'Content-Transfer-Encoding'; if body 'hi' { discard; }",
                "Content-Transfer-Encoding: base64\n\naGk=\n"))
        .isEqualTo("discard");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      addheader 'X Y' 'z';    | cannot name a header field
      addheader '' 'z';       | cannot name a header field
      deleteheader 'Größe';   | cannot name a header field
      deleteheader :last 'X'; | :index
      """)
  void mistakesAreCompileErrors(String script, String error) {
    Scripts.assertRefused(script, error);
  }
}
