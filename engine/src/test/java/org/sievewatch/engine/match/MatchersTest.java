package org.sievewatch.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.message.Octets;

/** Holds each search to a plain, slow definition of it, on seeded random input. */
class MatchersTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 4000);
  private static final LongConsumer FREE = work -> {};

  private final Random random = new Random(Long.getLong("fuzz.seed", 5228));

  private String pick(String... options) {
    return options[random.nextInt(options.length)];
  }

  private String text(int longest, String... parts) {
    return Stream.generate(() -> pick(parts))
        .limit(random.nextInt(longest + 1))
        .collect(Collectors.joining());
  }

  private boolean inPieces(Scan scan, Octets value) {
    for (int from = 0, to; from < value.length() && !scan.settled(); from = to) {
      to = Math.min(value.length(), from + random.nextInt(4));
      scan.feed(value.slice(from, to));
    }
    return scan.found();
  }

  @Test
  void substringsFindWhatContainsFinds() {
    for (int round = 0; round < ROUNDS; round++) {
      List<String> keys =
          Stream.generate(
                  () ->
                      text(7, "a", "b", "é", "\0")
                          + (random.nextInt(20) == 0 ? "" : pick("aa", "b")))
              .limit(1 + random.nextInt(8))
              .toList();
      String value = text(20, "a", "b", "é", "\0");
      boolean wanted = keys.stream().anyMatch(value::contains);
      Substrings search = new Substrings(keys.stream().map(Octets::of).toList());
      assertThat(search.foundIn(Octets.of(value))).as("%s in %s", keys, value).isEqualTo(wanted);
      assertThat(inPieces(search.scan(FREE), Octets.of(value))).isEqualTo(wanted);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void globsMatchAndSplitAsReluctantExpressionsDo(boolean unicode) {
    for (int round = 0; round < ROUNDS; round++) {
      // The prefix moves the pattern across the edge of a machine word.
      String prefix = "x".repeat(random.nextBoolean() ? 0 : 60);
      String key = prefix + text(7, "a", "b", "€", "*", "*", "?");
      Octets value = Octets.of(prefix + text(7, "a", "a", "b", "€"));
      String spelt = unicode ? key : Octets.of(key).latin1();
      Matcher wanted =
          Pattern.compile(spelt.replace("?", "(.)").replace("*", "(.*?)"), Pattern.DOTALL)
              .matcher(unicode ? value.toString() : value.latin1());
      Glob glob = new Glob(Octets.of(key), unicode);
      assertThat(glob.matches(value, FREE)).as("%s on %s", key, value).isEqualTo(wanted.matches());
      assertThat(inPieces(glob.scan(FREE), value)).isEqualTo(wanted.matches());
      for (int group = 0; wanted.matches() && group <= wanted.groupCount(); group++) {
        int[] spans = glob.spans(value, FREE);
        Octets part = value.slice(spans[2 * group], spans[2 * group + 1]);
        assertThat(unicode ? part.toString() : part.latin1())
            .as("%s on %s", key, value)
            .isEqualTo(wanted.group(group));
      }
    }
  }

  private String expression(int depth) {
    StringBuilder sequence = new StringBuilder();
    for (int items = 1 + random.nextInt(3); items > 0; items--) {
      if (random.nextInt(10) == 0) {
        sequence.append(pick("^", "$", "\\b"));
      }
      sequence.append(
          depth > 0 && random.nextInt(3) == 0
              ? "(" + expression(depth - 1) + ")"
              : pick("a", "a", "b", ".", "[^a]", "\\w"));
      // The JDK gives up a counted group after an empty round, so it cannot judge (...){2}.
      String twice = sequence.charAt(sequence.length() - 1) == ')' ? "" : "{2}";
      sequence.append(pick("", "", "", "*", "+", "?", twice, "{0,2}", "{1,}"));
    }
    return random.nextInt(4) == 0
        ? sequence + "|" + expression(Math.max(0, depth - 1))
        : sequence.toString();
  }

  private static boolean spans(String expression, String value, int from, int to) {
    return Pattern.compile(expression)
        .matcher(value)
        .useAnchoringBounds(false)
        .useTransparentBounds(true)
        .region(from, to)
        .matches();
  }

  /** POSIX's rule by brute force, for two groups in a row. */
  private static List<Integer> posix(String first, String second, String value) {
    for (int start = 0; start <= value.length(); start++) {
      for (int end = value.length(); end >= start; end--) {
        for (int middle = end; middle >= start; middle--) {
          if (spans(first, value, start, middle) && spans(second, value, middle, end)) {
            return List.of(start, middle, end);
          }
        }
      }
    }
    return List.of();
  }

  @Test
  void regexesMatchAndSplitAsPosixSays() {
    for (int round = 0; round < ROUNDS; round++) {
      String first = expression(1);
      String second = expression(1);
      String text = text(6, "a", "a", "b", " ");
      Octets value = Octets.of(text);
      Regex regex = new Regex(Octets.of("(" + first + ")(" + second + ")"), false);
      List<Integer> wanted = posix(first, second, text);
      assertThat(regex.matches(value, FREE))
          .as("(%s)(%s) on <%s>", first, second, text)
          .isEqualTo(!wanted.isEmpty());
      assertThat(inPieces(regex.scan(FREE), value)).isEqualTo(!wanted.isEmpty());
      if (!wanted.isEmpty()) {
        int[] spans = regex.spans(value, FREE);
        assertThat(List.of(spans[0], spans[3], spans[1]))
            .as("(%s)(%s) on <%s>", first, second, text)
            .isEqualTo(wanted);
      }
    }
  }

  @Test
  void anyPatternWorksOrIsRefused() {
    int compiled = 0;
    for (int round = 0; round < 5 * ROUNDS; round++) {
      String pattern =
          text(
              9, "a", "Ã", "©", "ÿ", "(", ")", "[", "]", "[:", ":]", "[.", ".]", "alpha", "^", "$",
              "-", "*", "+", "?", "{", "}", "2", ",", "|", "\\", "b", "d", ".");
      Octets value = Octets.of(text(6, "a", "é", "-", "2"));
      try {
        Regex regex = new Regex(Octets.ofLatin1(pattern), random.nextBoolean());
        compiled++;
        if (regex.matches(value, FREE)) {
          int[] spans = regex.spans(value, FREE);
          assertThat(spans[1]).as(pattern).isBetween(spans[0], value.length());
        }
      } catch (BadPattern refused) {
        assertThat(refused.fix()).isNotEmpty();
      }
    }
    assertThat(compiled).isGreaterThan(ROUNDS);
  }

  @Test
  void aRegexWhoseTableOverflowsStillAnswers() {
    Regex regex = new Regex(Octets.of("a[ab]{14}c"), false);
    String noise =
        Stream.generate(() -> pick("a", "b")).limit(50_000).collect(Collectors.joining());
    assertThat(regex.matches(Octets.of(noise + "b".repeat(15) + "c"), FREE)).isFalse();
    assertThat(regex.matches(Octets.of(noise + "a".repeat(15) + "c"), FREE)).isTrue();
  }

  @Test
  void aStreamIsFoldedWhereverItsPiecesEnd() throws IOException {
    Collation unicode = new UnicodeCasemap();
    Substrings search = new Substrings(List.of(unicode.fold(Octets.of("ⓐÉ"))));
    for (int padding = 8180; padding < 8200; padding++) {
      InputStream value = new ByteArrayInputStream(("x".repeat(padding) + "Ⓐéx").getBytes(UTF_8));
      assertThat(Scan.any(List.of(search.scan(FREE)), value, unicode)).isTrue();
    }
  }
}
