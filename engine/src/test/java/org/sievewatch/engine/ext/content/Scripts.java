package org.sievewatch.engine.ext.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.message.Mails;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.testing.Sieve;

/** Runs scripts that may use every content extension. */
final class Scripts {
  private static final String REQUIRE =
      "require [\"body\", \"date\", \"index\", \"mime\", \"foreverypart\", \"extracttext\", \"replace\", \"enclose\","
          + " \"editheader\", \"variables\", \"fileinto\", \"relational\", \"regex\"];";

  private Scripts() {}

  /** A single quote in the script stands for a double one. */
  static Outcome run(String script, Message message) {
    return run(script, message, Sieve.EMPTY);
  }

  static Outcome run(String script, Message message, Surroundings surroundings) {
    return Sieve.program(whole(script)).run(message, Sieve.ENVELOPE, surroundings);
  }

  static String actions(String script, String message) {
    return Sieve.spell(run(script, Mails.of(message)));
  }

  static void assertTest(String test, String message, boolean holds) {
    assertThat(actions("if " + test + " { discard; }", message))
        .isEqualTo(holds ? "discard" : "keep");
  }

  /** The version that the implicit keep stores. */
  static Message kept(String script, Message message) {
    Outcome outcome = run(script, message);
    assertThat(Sieve.spell(outcome)).isEqualTo("keep");
    Message kept =
        Objects.requireNonNullElse(((Action.Keep) outcome.actions().get(0)).edited(), message);
    assertThat(kept.size()).isEqualTo(Mails.octets(kept).length());
    return kept;
  }

  static String kept(String script, String message) {
    return Mails.text(kept(script, Mails.of(message)));
  }

  static void assertRefused(String script, String error) {
    assertThat(Sieve.compile(whole(script)).diagnostics())
        .filteredOn(Diagnostic::isError)
        .map(Diagnostic::text)
        .singleElement()
        .asString()
        .contains(error);
  }

  private static String whole(String script) {
    return REQUIRE + script.replace('\'', '"');
  }
}
