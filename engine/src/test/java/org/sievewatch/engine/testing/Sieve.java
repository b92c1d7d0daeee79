package org.sievewatch.engine.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.Surroundings;

/** Compiles and runs scripts for tests, and spells what they decided. */
public final class Sieve {
  public static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");
  public static final Surroundings EMPTY = () -> Clock.fixed(NOW, ZoneOffset.UTC);
  public static final Envelope ENVELOPE =
      new Envelope("coyote@example.com", "me+sieve@example.org");
  public static final String MESSAGE =
      """
      From: "Wile E." <Coyote@desert.example.com>
      To: me@example.org, Others: one+a@example.net, two@example.net;
      Subject: [acme-users] [fwd] version 1.0 is out
      X-Empty:

      Look, I'm sorry about the whole anvil thing.
      """;

  private Sieve() {}

  public static Compilation compile(String script) {
    return Language.compile("s.sieve", script.getBytes(UTF_8), null, null);
  }

  /** The program of a script that must compile. */
  public static Program program(String script) {
    Compilation compilation = compile(script);
    assertThat(compilation.diagnostics()).filteredOn(Diagnostic::isError).isEmpty();
    return compilation.program();
  }

  /**
   * Each diagnostic as {@code line:column: text}, with {@code warning: } before a warning's text.
   */
  public static List<String> diagnostics(String script) {
    return compile(script).diagnostics().stream()
        .map(
            d ->
                d.place().line()
                    + ":"
                    + d.place().column()
                    + ": "
                    + (d.isError() ? "" : "warning: ")
                    + d.text())
        .toList();
  }

  public static Outcome run(String script) {
    return run(script, MESSAGE);
  }

  public static Outcome run(String script, String message) {
    return run(script, message, EMPTY);
  }

  public static Outcome run(String script, String message, Surroundings surroundings) {
    return program(script).run(Message.of(message.getBytes(UTF_8)), ENVELOPE, surroundings);
  }

  /** The actions on one line, as in {@code fileinto A +\Seen; keep}, or the error. */
  public static String spell(Outcome outcome) {
    if (outcome.error() != null) {
      return "error in line " + outcome.error().place().line() + ": " + outcome.error().text();
    }
    return outcome.actions().stream().map(Sieve::spell).collect(Collectors.joining("; "));
  }

  private static String spell(Action action) {
    if (action instanceof Action.Keep keep) {
      return "keep" + spell(keep.flags());
    } else if (action instanceof Action.FileInto file) {
      return "fileinto " + file.destination().name() + spell(file.flags());
    } else if (action instanceof Action.Redirect redirect) {
      return "redirect " + redirect.address();
    }
    return action.getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  private static String spell(Flags flags) {
    return Stream.concat(
            flags.set().stream().map(" +"::concat), flags.removed().stream().map(" -"::concat))
        .collect(Collectors.joining());
  }
}
