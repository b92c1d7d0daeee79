package org.sievewatch.app.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Stream;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;

/** Runs the command line in this process. */
public record Cli(int code, String out, String err) {
  public static Cli run(Object... args) {
    return run(Map.of(), Clock.systemUTC(), "", args);
  }

  public static Cli run(Map<String, String> env, Clock clock, String input, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Shell shell =
        new Shell(
            new ByteArrayInputStream(input.getBytes(UTF_8)),
            new PrintWriter(out),
            new PrintWriter(err),
            env,
            clock,
            false);
    int code = Commands.run(shell, Stream.of(args).map(Object::toString).toArray(String[]::new));
    return new Cli(code, out.toString(), err.toString());
  }
}
