package org.sievewatch.engine.ext;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.testing.Sieve;

class WordsExtensionTest {
  private static final String REQUIRE =
      "require [\"vnd.sievewatch.words\", \"body\", \"comparator-i;ascii-numeric\"];";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          header :words "subject" ["none", "ÜBER alles"]        | discard
          header :words "subject" "alle"                        | keep
          header :words :comparator "i;octet" "subject" "über"  | keep
          address :words :domain "from" "example"               | discard
          body :words "the end"                                 | discard
          body :words "he end"                                  | keep
          """)
  void findsWholeWords(String test, String wanted) {
    String message =
        "From: a@mail.example.org\nSubject: Über-alles!\n\n"
            + "filler\n".repeat(100_000)
            + "The\nend";
    assertThat(Sieve.spell(Sieve.run(REQUIRE + "if " + test + " { discard; }", message)))
        .isEqualTo(wanted);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          header :words "subject" "--"                                | warning: this key has no letter
          header :words :comparator "i;ascii-numeric" "subject" "1"   | cannot be used with :words
          """)
  void saysWhatCannotWork(String test, String fault) {
    assertThat(Sieve.diagnostics(REQUIRE + "if " + test + " { stop; }"))
        .singleElement()
        .asString()
        .contains(fault);
  }
}
