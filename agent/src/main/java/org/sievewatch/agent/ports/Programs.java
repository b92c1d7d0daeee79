package org.sievewatch.agent.ports;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Starts the programs that an account's configuration names. Safe for many threads. */
public interface Programs {
  /**
   * One start of a program.
   *
   * @param arguments follow those of the configuration
   * @param sender the envelope's, for the program's environment; empty if there is none
   * @param input null for none
   */
  record Call(
      String program,
      List<String> arguments,
      String sender,
      String recipient,
      @Nullable Content input) {}

  /** How a run came to its end. */
  enum Ending {
    EXITED,
    /** Nothing of the program has run. */
    NOT_STARTED,
    /** It ran out of time, wrote too much, or was ended by a signal. */
    KILLED
  }

  /**
   * What became of a run.
   *
   * @param code the exit code, if it has exited
   * @param cause why it did not start or was killed, as a clause such as "it took longer than 2s"
   * @param errors the start of its standard error, as one safe line
   */
  record Result(Ending ending, int code, String cause, String errors) {}

  /**
   * Runs a program to its end. It and its descendants are gone when this returns or throws.
   *
   * @param mostOutput a program that writes more octets than this is killed
   * @throws IOException if the input could not be read, or the output not be written
   */
  Result run(Call call, OutputStream output, long mostOutput) throws IOException;
}
