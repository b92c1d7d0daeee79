package org.sievewatch.engine.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

class RuleTracerTest {
  private static final String SCRIPT =
      """
      require ["fileinto", "ihave"];
      if header :contains "subject" ["tax", "Bill"] {
        fileinto "Bills";
        stop;
      } elsif allof (exists "subject",
          not address :domain "from" "example.com") {
        fileinto "Strangers";
      } else {
        if header :is "subject" "bad" { error "broken"; }
      }
      if size :over 1M { discard; }
      """;

  private static Outcome run(String subject, RuleTracer tracer) {
    Message message =
        Message.of(("From: a@example.com\r\nSubject: " + subject + "\r\n\r\n").getBytes(UTF_8));
    return Language.compile("a.sieve", SCRIPT.getBytes(UTF_8), null, null)
        .program()
        .run(message, new Envelope(null, null), Clock::systemUTC, tracer);
  }

  private static RuleTracer.Trace trace(String subject, int line) {
    RuleTracer tracer = new RuleTracer("a.sieve", line);
    run(subject, tracer);
    return tracer.trace();
  }

  @ParameterizedTest
  @CsvSource({
    "your bill, 2, TAKEN, 2,",
    "your bill, 3, TAKEN, 2,",
    "your bill, 7, EARLIER_BRANCH, 5, 2",
    "your bill, 11, STOPPED, 11, 4",
    "hello, 3, NOT_TAKEN, 2,",
    "hello, 6, NOT_TAKEN, 5,",
    "hello, 9, NOT_TAKEN, 9,",
    "hello, 11, NOT_TAKEN, 11,",
    "bad, 2, NOT_TAKEN, 2,",
    "bad, 11, FAILED, , 9"
  })
  void saysWhatBecameOfTheRuleAtALine(
      String subject, int line, RuleTracer.Result result, Integer rule, Integer cause) {
    RuleTracer.Trace trace = trace(subject, line);

    assertThat(trace.result()).isEqualTo(result);
    assertThat(trace.rule() == null ? null : trace.rule().line()).isEqualTo(rule);
    assertThat(trace.cause() == null ? null : trace.cause().line()).isEqualTo(cause);
  }

  @Test
  void givesEachTestWithWhatItSaw() {
    assertThat(trace("hello", 5).tests())
        .map(test -> test.depth() + " " + test.holds() + " " + test.values())
        .containsExactly("0 false null", "1 true null", "1 false null", "2 true [example.com]");
  }

  @Test
  void aReasonNamesWhichOfSeveralKeysMatched() {
    Reason test = run("YOUR BILL", new RuleTracer("", 1)).reasons().get(0);

    assertThat(List.of(test.matched(), test.key())).containsExactly("YOUR BILL", "Bill");
  }
}
