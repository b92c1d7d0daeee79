package org.sievewatch.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.message.Octets;

class WordsTest {
  private static boolean found(String phrase, String text) throws IOException {
    Words words = new Words(List.of(Octets.of(phrase)), new UnicodeCasemap());
    boolean found = words.foundIn(Octets.of(text));
    assertThat(words.foundIn(new ByteArrayInputStream(text.getBytes(UTF_8)), work -> {}))
        .as("as a stream")
        .isEqualTo(found);
    return found;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sum        | The sum.              | résumé
          sum        | «sum»                 | re\u0301sum\u0301e
          кот        | Наш КОТ дома          | который
          café       | CAFE\u0301            | cafe
          [urgent]   | Urgent: now           | urgently
          red fox    | red -- fox            | red old fox
          acme       | Acme™ news            | acmes
          invoice    | in\u00advoice         | in voice
          請求書     | 今月の請求書です      | 請求の書
          amazon     | Amazonからのお知らせ  | Amazonas
          काम        | यह काम है             | कामना
          """)
  void aWordIsWholeInEveryAlphabet(String phrase, String hit, String miss) throws IOException {
    assertThat(found(phrase, hit)).isTrue();
    assertThat(found(phrase, miss)).isFalse();
  }

  @Test
  void aPhraseWithoutAWordIsNeverFound() throws IOException {
    assertThat(found("--", "a -- b")).isFalse();
  }

  @Test
  void agreesWithASimpleMatcher() throws IOException {
    Random random = new Random(17);
    int hits = 0;
    for (int i = 0; i < 3000; i++) {
      String phrase = "a" + text(random, 3);
      String text = (i % 50 == 0 ? "z".repeat(4085 + random.nextInt(10)) : "") + text(random, 30);
      boolean wanted = Collections.indexOfSubList(words(text), words(phrase)) >= 0;
      assertThat(found(phrase, text)).as("%s in %s", phrase, text).isEqualTo(wanted);
      hits += wanted ? 1 : 0;
    }
    assertThat(hits).isBetween(100, 2900);
  }

  private static String text(Random random, int longest) {
    List<String> pieces =
        List.of("a", "A", "é", "É", "к", "К", "1", "𐐀", " ", " ", "-", "—", "😀");
    return random
        .ints(random.nextInt(longest + 1), 0, pieces.size())
        .mapToObj(pieces::get)
        .collect(Collectors.joining());
  }

  private static List<String> words(String text) {
    return Pattern.compile("[\\p{L}\\p{Nd}]+")
        .matcher(text.toLowerCase(Locale.ROOT))
        .results()
        .map(MatchResult::group)
        .toList();
  }
}
