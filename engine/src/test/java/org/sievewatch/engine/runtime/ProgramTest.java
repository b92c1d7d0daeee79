package org.sievewatch.engine.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.testing.Sieve;

/** What a program says of itself, and of how it decided. */
class ProgramTest {
  private static final String SCRIPT =
      """
      require "fileinto";
      if header :contains "subject" "acme" {
        if exists "date" { discard; }
      }
      if allof (header :contains "Subject" "acme",
                exists "date") {
        discard;
      } elsif allof (address :domain "from" "desert.example.com",
                     not exists "cc") {
        fileinto "Desert";
      }
      if false {
      } else {
        stop;
      }
      """;

  @Test
  void reasonsAreTheTestsThatLedToActionsAndThoseActions() {
    assertThat(Sieve.run(SCRIPT).reasons())
        .extracting(Reason::line, Reason::source, Reason::matched)
        .containsExactly(
            tuple(
                8,
                "} elsif allof (address :domain \"from\" \"desert.example.com\",",
                "desert.example.com"),
            tuple(9, "not exists \"cc\") {", ""),
            tuple(10, "fileinto \"Desert\";", ""),
            tuple(13, "} else {", ""),
            tuple(14, "stop;", ""));
  }

  @Test
  void firedBranchesAreAmongTheRules() {
    assertThat(Sieve.program(SCRIPT).rules())
        .extracting(Place::line)
        .containsExactly(2, 3, 5, 8, 12, 13);
    assertThat(Sieve.run(SCRIPT).fired()).extracting(Place::line).containsExactly(2, 8, 13);
    assertThat(Sieve.program(SCRIPT).sources()).isEqualTo(Map.of("s.sieve", SCRIPT));
  }

  @Test
  void aSendersTextInAReasonIsShortAndOnOneLine() {
    String message = "Subject: =?utf-8?q?a=0A=1B?=" + "b".repeat(5000) + "\n\n";
    assertThat(Sieve.run("if header :contains \"subject\" \"a\" { keep; }", message).reasons())
        .singleElement()
        .extracting(Reason::matched)
        .isEqualTo("a  " + "b".repeat(197) + "...");
  }

  @Test
  void namesTheHeadersThatItReadsOrSaysThatItCannot() {
    assertThat(Sieve.program(SCRIPT).headers(Sieve.EMPTY))
        .contains(Set.of("subject", "date", "from", "cc"));
    assertThat(Sieve.program("if exists \"no name)\" {}").headers(Sieve.EMPTY)).contains(Set.of());
    assertThat(Sieve.program("require \"variables\"; if exists \"${1}\" {}").headers(Sieve.EMPTY))
        .isEmpty();
  }

  @Test
  void manyThreadsShareOneProgram() {
    Program program =
        Sieve.program(
            """
            require ["regex", "variables", "fileinto"];
            if header :regex "subject" "[0-4][0-9]{3}-([0-9]+)$" { fileinto "${1}"; }
            """);
    assertThat(
            IntStream.range(0, 2000)
                .parallel()
                .filter(
                    n -> {
                      Message message =
                          Message.of(("Subject: 1234-" + n * 7919 + "\n\n").getBytes(UTF_8));
                      return !Sieve.spell(program.run(message, Sieve.ENVELOPE, Sieve.EMPTY))
                          .equals("fileinto " + n * 7919);
                    }))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          if header :is "to" "a" { discard; }                      | false
          require "envelope"; if envelope "to" "a@example.org" {}  | true
          redirect "a@example.org";                                | true
          require "reject"; reject "no";                           | true
          require "vacation"; vacation "away";                     | true
          require "enotify"; notify "webhook:phone";               | true
          require "enclose"; enclose "see below";                  | true
          require "vnd.dovecot.pipe"; pipe "p";                    | true
          require "vnd.dovecot.filter"; filter "p";                | true
          require "vnd.dovecot.execute"; if execute "p" {}         | true
          """)
  void itKnowsWhetherItNeedsTheEnvelope(String script, boolean needs) {
    assertThat(Sieve.program(script).readsEnvelope()).isEqualTo(needs);
  }
}
