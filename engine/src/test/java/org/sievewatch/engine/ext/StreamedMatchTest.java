package org.sievewatch.engine.ext;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.testing.Sieve;

/** Each match type gives the same answer for a body that is streamed as for one that is held. */
class StreamedMatchTest {
  private static final String REQUIRE =
      """
      require ["body", "regex", "relational", "variables", "fileinto",
               "comparator-i;ascii-numeric", "comparator-i;unicode-casemap"];
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      :contains ["nothing", "last LINE"] | true
      :contains "line line" | false
      :contains :comparator "i;unicode-casemap" "CAFÉ" | true
      :is "0042 first" | false
      :is :comparator "i;ascii-numeric" "42" | true
      :value "lt" :comparator "i;ascii-numeric" "9" | false
      :value "gt" "0042 first" | true
      :matches ["1*", "0042*last ?ine*"] | true
      :matches "*first" | false
      :regex ["^x", "caf.+\\\\bline\\\\s+$"] | true
      :regex "first$" | false
      """)
  void answers(String match, boolean holds) {
    for (int lines : new int[] {1, 200_000}) {
      String message =
          "Subject: x\n\n0042 first\n" + "filler\n".repeat(lines) + "café, last line\n";
      assertThat(
              Sieve.spell(
                  Sieve.run(
                      REQUIRE + "if body :raw " + match + " { fileinto \"<${0}>\"; }", message)))
          .isEqualTo(holds ? "fileinto <>" : "keep");
    }
  }
}
