package org.sievewatch.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.testing.Sieve;

/** Each limit holds at its value, and refuses clearly just past it. */
class LimitsTest {
  private static final String REQUIRE =
      "require [\"fileinto\", \"variables\", \"regex\", \"imap4flags\"];";

  private static String numbered(int count, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining());
  }

  /** The compile's first diagnostic, or else the run's result. */
  private static String result(String script) {
    List<String> diagnostics = Sieve.diagnostics(script);
    return diagnostics.isEmpty() ? Sieve.spell(Sieve.run(script)) : diagnostics.get(0);
  }

  private static Arguments limit(String refusal, int limit, IntFunction<String> script) {
    return Arguments.of(refusal, limit, script);
  }

  static Stream<Arguments> limits() {
    return Stream.of(
        limit("larger than 4 MiB", Limits.SCRIPT_SIZE, n -> "#".repeat(n)),
        limit(
            "blocks nest more than 64", Limits.NESTING, n -> "if true {".repeat(n) + "}".repeat(n)),
        limit(
            "tests nest more than 64",
            Limits.NESTING,
            n -> "if " + "anyof (".repeat(n) + "true" + ")".repeat(n) + " {}"),
        limit(
            "more than 1024 variables",
            Limits.VARIABLES,
            n -> REQUIRE + numbered(n, i -> "set \"v" + i + "\" \"\";")),
        limit(
            "more than 64 actions",
            Limits.ACTIONS,
            n -> REQUIRE + numbered(n, i -> "fileinto \"" + i + "\";")),
        limit(
            "more than 10 redirects",
            Limits.REDIRECTS,
            n -> numbered(n, i -> "redirect \"a" + i + "@example.com\";")),
        limit(
            "more than 256 flags",
            Limits.FLAGS,
            n -> REQUIRE + "addflag \"" + numbered(n, i -> " f" + i) + "\";"),
        limit(
            "longer than 1024 bytes",
            Limits.MAILBOX_SIZE,
            n -> REQUIRE + "fileinto \"" + "a".repeat(n) + "\";"),
        limit(
            "longer than 16 KiB",
            Limits.PATTERN_SIZE,
            n -> "if header :matches \"a\" \"" + "?".repeat(n) + "\" {}"),
        limit(
            "longer than 16 KiB",
            Limits.PATTERN_SIZE,
            n -> REQUIRE + "if header :regex \"a\" \"" + "a".repeat(n) + "\" {}"),
        limit(
            "grows past 4 MiB",
            Limits.STRING_SIZE / Limits.VARIABLE_SIZE,
            n ->
                REQUIRE
                    + "set \"a\" \""
                    + "a".repeat(Limits.VARIABLE_SIZE)
                    + "\"; set \"a\" \""
                    + "${a}".repeat(n)
                    + "\";"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void limits(String refusal, int limit, IntFunction<String> script) {
    assertThat(result(script.apply(limit))).matches("(keep|fileinto|redirect).*");
    assertThat(result(script.apply(limit + 1))).contains(refusal);
  }

  @ParameterizedTest
  @ValueSource(strings = {"if true {", "if not ", "if anyof (", "{", "a "})
  void endlessNestingOverflowsNoStack(String opening) {
    assertThat(Sieve.diagnostics(opening.repeat(100_000)))
        .last()
        .asString()
        .containsAnyOf("nest more than 64", "there are more errors");
  }

  @Test
  void pastTheNestingLimitThatIsTheOnlyFault() {
    assertThat(Sieve.diagnostics("if true {".repeat(100_000)))
        .singleElement()
        .asString()
        .contains("nest more than 64");
  }

  @ParameterizedTest
  @ValueSource(strings = {"frop;", "@", "} ", "fileinto 1;"})
  void aScriptOfFaultsGetsAShortReport(String fault) {
    List<Diagnostic> report = Sieve.compile(fault.repeat(100_000)).diagnostics();
    assertThat(report.stream().mapToInt(each -> each.render().length()).sum()).isBetween(1, 4000);
  }

  @Test
  void aVariableThatGrowsTooLongIsCutBetweenCharacters() {
    String script =
        REQUIRE
            + "set \"a\" \"€\";"
            + "set \"a\" \"${a}${a}\";".repeat(20)
            + "set :length \"n\" \"${a}\"; fileinto \"${n}\";";
    assertThat(result(script)).isEqualTo("fileinto " + Limits.VARIABLE_SIZE / 3);
  }

  @Test
  void patternsThatWouldFillTheHeapAreRefused() {
    assertThat(
            result(
                REQUIRE
                    + "if header :regex \"a\" ["
                    + "\"(a{100}){100}\",".repeat(10_000)
                    + "\"a\"] {}"))
        .contains("more than 48 MiB");
  }

  @Test
  void patternsThatRuinBacktrackingStayWithinTheBudget() {
    String script =
        REQUIRE
            + """
        if anyof (header :regex "subject" ["(a*)*b", "(a|aa)+c"], header :matches "subject" "*a*a*a*a*a*?b*a") { discard; }
        if header :regex "subject" "^(a|aa)*(a*)$" { set :length "n" "${1}"; fileinto "${n}"; }
        """;
    assertThat(Sieve.spell(Sieve.run(script, "Subject: " + "a".repeat(100_000) + "\n\n")))
        .isEqualTo("fileinto 2");
  }

  @Test
  void tooMuchWorkKeepsTheMessage() {
    String script = "discard;" + "if header :is \"subject\" \"b\" {}".repeat(1000);
    Outcome outcome = Sieve.run(script, "Subject: " + "a".repeat(1_000_000) + "\n\n");
    assertThat(outcome.error().text()).contains("too much work");
    assertThat(outcome.actions()).containsExactly(new Action.Keep(Flags.NONE, null));
  }
}
