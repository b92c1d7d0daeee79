package org.sievewatch.engine.compile;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.testing.Sieve;

class PitfallsTest {
  private static final String REQUIRE =
      """
      require ["fileinto", "copy", "imap4flags", "regex", "relational", "envelope", "variables",
        "comparator-i;ascii-numeric", "comparator-i;unicode-casemap"];
      """;

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
          fileinto "A"; addflag "x"; ==> changes no stored copy
          keep; setflag "x"; ==> move it above the keep
          fileinto "A"; removeflag "x"; ==> changes no stored copy
          fileinto "A"; if size :over 1 { addflag "x"; } ==> changes no stored copy
          if size :over 1 { fileinto "A"; addflag "x"; stop; } keep; ==> changes no stored copy
          if size :over 1 { fileinto "A"; addflag "x"; } if size :over 2 { keep; } ==> changes no stored copy
          if size :over 1 { fileinto "A"; } else { keep; } addflag "x"; ==> changes no stored copy
          if header :value "gt" :comparator "i;ascii-numeric" "X-Spam-Score" "5" { stop; } ==> a negative score
          if header :value "lt" :comparator "i;ascii-numeric" "X-MS-Exchange-Organization-SCL" "5" { stop; } ==> a negative score
          if header :regex "subject" "a\\.b" { stop; } ==> write \\\\., with two
          if header :regex "subject" ["a", "\\d${1}"] { stop; } ==> write \\\\d, with two
          if header :matches "subject" "why\\?" { stop; } ==> write \\\\?, with two
          if header :contains "subject" ["a", ""] { redirect "a@b.c"; } ==> takes all mail
          if header :regex "subject" "" { addflag "x"; } ==> takes all mail
          if header :contains "subject" "überweisung" { stop; } ==> ü does not match Ü
          if header :contains "subject" "u\u0308ber" { stop; } ==> i;unicode-casemap
          if header :matches "subject" "*Счёт*" { stop; } ==> С does not match с
          if header :regex "subject" "über" { stop; } ==> write [üÜ]
          if address :domain "from" "@example.org" { stop; } ==> only what follows the @
          if envelope :domain :matches "from" "*@example.org" { stop; } ==> only what follows the @
          if address :localpart "from" "ann@" { stop; } ==> before the @
          """)
  void warns(String script, String text) {
    assertThat(Sieve.diagnostics(REQUIRE + script))
        .singleElement()
        .asString()
        .contains("warning: ", text);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      quoteCharacter = '`',
      textBlock =
          """
          addflag "x"; fileinto "A";
          fileinto :copy "A"; addflag "x";
          fileinto "A"; addflag "x"; fileinto "B";
          fileinto "A"; addflag "x"; if size :over 1 { keep; }
          if size :over 1 { fileinto "A"; addflag "x"; } keep;
          if size :over 1 { fileinto "A"; } addflag "x";
          if size :over 1 { fileinto "A"; } else { addflag "x"; }
          addflag "x"; fileinto "A"; removeflag "x";
          fileinto "A"; addflag "mine" "x";
          if allof (header :value "gt" :comparator "i;ascii-numeric" "X-Spam-Score" "5", not header :matches "x-spam-score" "-*") { stop; }
          if header :value "lt" :comparator "i;ascii-numeric" "X-Priority" "3" { stop; }
          if header :count "gt" :comparator "i;ascii-numeric" "X-Spam-Score" "1" { stop; }
          if header :regex "subject" "\\\\d+ \\"a\\-b\\"" { stop; }
          if not header :contains "subject" "" { fileinto "A"; }
          if header :is "subject" "" { fileinto "A"; }
          if header :contains "subject" ["über", "Über", "Straße", "請求書"] { stop; }
          if header :contains :comparator "i;unicode-casemap" "subject" "über" { stop; }
          if header :regex "subject" "(ü|Ü)ber" { stop; }
          if address :domain :regex "from" "^[^@]+$" { stop; }
          """)
  void isQuiet(String script) {
    assertThat(Sieve.diagnostics(REQUIRE + script)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"fileinto \"A\";", "require \"imapflags\";", "keep; require \"copy\";"})
  void namesImportWhereThatHelps(String script) {
    assertThat(Sieve.diagnostics(script)).singleElement().asString().contains("sievewatch import");
  }
}
