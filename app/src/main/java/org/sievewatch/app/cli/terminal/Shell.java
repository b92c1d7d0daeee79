package org.sievewatch.app.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Map;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.agent.service.wiring.ProcessContext;

/**
 * The process as a command sees it.
 *
 * @param interactive whether standard input and output are a terminal
 */
public record Shell(
    InputStream in,
    PrintWriter out,
    PrintWriter err,
    Map<String, String> env,
    Clock clock,
    boolean interactive) {
  public static Shell system() {
    return new Shell(
        System.in,
        new PrintWriter(new FileOutputStream(FileDescriptor.out), false, UTF_8),
        new PrintWriter(System.err, true, UTF_8),
        System.getenv(),
        Clock.system(ZoneId.systemDefault()),
        onTerminal());
  }

  // Java 22 to 24 have a console even in a pipe; its isTerminal is missing from Java 17.
  @SuppressWarnings("SystemConsoleNull")
  private static boolean onTerminal() {
    java.io.Console console = System.console();
    try {
      return console != null
          && (Boolean) java.io.Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  public boolean colour() {
    return interactive
        && env.getOrDefault("NO_COLOR", "").isEmpty()
        && !"dumb".equals(env.get("TERM"));
  }

  /** What a filter takes from this process. */
  public ProcessContext process() {
    return ProcessContext.of(env, clock);
  }

  /**
   * Prints a result. Line ends stay, so pass a sender's text through {@link SafeText#line} first.
   */
  public void say(String text) {
    out.println(SafeText.lines(text));
  }

  /** Prints one object on one line. */
  public void json(Record result) {
    // JSON escapes the C0 controls, but a terminal obeys others too.
    StringBuilder line = new StringBuilder();
    Json.of(result)
        .chars()
        .forEach(
            c ->
                line.append(
                    SafeText.steers(c) ? String.format("\\u%04x", c) : Character.toString(c)));
    out.println(line);
  }

  /** Prints an error. */
  public void complain(String text) {
    out.flush();
    err.println("sievewatch: " + SafeText.lines(text));
  }
}
