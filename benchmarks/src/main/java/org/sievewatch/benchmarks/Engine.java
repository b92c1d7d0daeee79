package org.sievewatch.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Clock;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.Surroundings;

/** Runs a script as the agent does, with nothing around it. */
final class Engine {
  private static final Envelope ENVELOPE = new Envelope(null, null);
  private static final Surroundings SURROUNDINGS = Clock::systemUTC;

  private final Program program;

  Engine(String script) {
    program = Language.compile("benchmark.sieve", script.getBytes(UTF_8), null, null).program();
  }

  /** Parses the message, and gives the folder that it goes to. */
  String folder(byte[] message) {
    Outcome outcome = program.run(Message.of(message), ENVELOPE, SURROUNDINGS);
    if (outcome.error() != null) {
      throw new IllegalStateException(outcome.error().text());
    }
    return outcome.actions().get(0) instanceof Action.FileInto file
        ? file.destination().name()
        : "INBOX";
  }
}
