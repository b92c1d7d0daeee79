package org.sievewatch.engine.runtime;

import java.io.ByteArrayInputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Text;

/** Starts programs for {@code execute} and {@code filter}. */
@FunctionalInterface
public interface ProgramHost {
  /** Has no programs. */
  ProgramHost NONE =
      request -> {
        throw new Fault(
            "there is no program " + Fault.quote(request.program()),
            "only an account's configuration can name one");
      };

  /** What a program reads. */
  record Input(long size, Text octets) {
    public static Input of(Message message) {
      return new Input(message.size(), message.text());
    }

    public static Input of(Octets text) {
      return new Input(text.length(), () -> new ByteArrayInputStream(text.toBytes()));
    }
  }

  /** What a program's output is taken for, which decides how much it may write. */
  enum Output {
    IGNORED,
    TEXT,
    MESSAGE
  }

  /** One start of a program. */
  record Request(
      String program,
      List<String> arguments,
      Envelope envelope,
      @Nullable Input input,
      Output output) {}

  /**
   * What a program has answered.
   *
   * @param output can be read for as long as the run's outcome is in use
   * @param errors the start of its standard error
   */
  record Answer(boolean success, Text output, String errors) {}

  /** Throws a {@link Fault} if the program gives no answer: that is never taken for "false". */
  Answer run(Request request);
}
