package org.sievewatch.engine.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.MimeMessages;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Program;

/**
 * A compiled Sieve script with its includes. It is immutable, and many threads may run it at once.
 * A run only decides: it stores and sends nothing.
 *
 * <pre>{@code
 * SieveScript script = SieveScript.compile(Path.of("filter.sieve"));
 * for (SieveAction action : script.run(Files.readAllBytes(eml)).actions()) {
 *   if (action instanceof SieveAction.FileInto file) {
 *     System.out.println(file.mailbox());
 *   }
 * }
 * }</pre>
 *
 * <p>A run remembers nothing. It sees the lists, folders, flags and time of its {@link
 * SieveContext}; without one, an account that has only an INBOX, and the system's clock.
 */
public final class SieveScript {
  private final Program program;
  private final List<ScriptFault> warnings;

  private SieveScript(Program program, List<ScriptFault> warnings) {
    this.program = program;
    this.warnings = warnings;
  }

  /**
   * Compiles a script that includes no others. Faults name its file as {@code script}.
   *
   * @param source the script's text
   * @return the compiled script
   * @throws InvalidScriptException if it has errors
   */
  public static SieveScript compile(String source) throws InvalidScriptException {
    return of(Language.compile("script", source.getBytes(UTF_8), null, null));
  }

  /**
   * Compiles a file; {@code include} looks in its folder.
   *
   * @param script the file
   * @return the compiled script
   * @throws InvalidScriptException if it cannot be read, or has errors
   */
  public static SieveScript compile(Path script) throws InvalidScriptException {
    return of(Language.compile(script, null));
  }

  /**
   * Compiles a file that may also include global scripts.
   *
   * @param script the file
   * @param globalScripts the folder for {@code include :global}
   * @return the compiled script
   * @throws InvalidScriptException if it cannot be read, or has errors
   */
  public static SieveScript compile(Path script, Path globalScripts) throws InvalidScriptException {
    return of(Language.compile(script, globalScripts));
  }

  private static SieveScript of(Compilation compilation) throws InvalidScriptException {
    Program program = compilation.program();
    List<Diagnostic> diagnostics =
        compilation.diagnostics().stream().filter(d -> d.isError() == (program == null)).toList();
    List<ScriptFault> faults = diagnostics.stream().map(d -> fault(d.place(), d.text())).toList();
    if (program == null) {
      throw new InvalidScriptException(
          diagnostics.stream().map(Diagnostic::render).collect(Collectors.joining("\n")), faults);
    }
    return new SieveScript(program, faults);
  }

  static ScriptFault fault(Place place, String text) {
    return new ScriptFault(place.file(), place.line(), place.column(), text);
  }

  /** {@return what is legal in the script, but likely a mistake} */
  public List<ScriptFault> warnings() {
    return warnings;
  }

  /**
   * Runs the script on a message whose envelope is unknown. Broken mail throws nothing.
   *
   * @param message the message as in an .eml file; it must not change while the result is in use
   * @return what the script decided
   */
  public SieveResult run(byte[] message) {
    return run(message, null, null);
  }

  /**
   * Runs the script on a message with its envelope.
   *
   * @param message the message as in an .eml file; it must not change while the result is in use
   * @param from the envelope's sender: empty for the null sender, null if unknown
   * @param to the envelope's recipient, or null if unknown
   * @return what the script decided
   */
  public SieveResult run(byte[] message, @Nullable String from, @Nullable String to) {
    return run(message, SieveContext.empty().withEnvelope(from, to));
  }

  /**
   * Runs the script on a message, with the lists, folders, flags, time and envelope of a context.
   *
   * @param message the message as in an .eml file; it must not change while the result is in use
   * @param context what the script sees beside the message
   * @return what the script decided
   */
  public SieveResult run(byte[] message, SieveContext context) {
    return decide(Message.of(message), context);
  }

  /**
   * Runs the script on a Jakarta Mail message whose envelope is unknown.
   *
   * @param message the message, which is copied into memory
   * @return what the script decided
   * @throws IOException if the message cannot be read
   */
  public SieveResult run(MimeMessage message) throws IOException {
    return run(message, null, null);
  }

  /**
   * Runs the script on a Jakarta Mail message with its envelope.
   *
   * @param message the message, which is copied into memory
   * @param from the envelope's sender: empty for the null sender, null if unknown
   * @param to the envelope's recipient, or null if unknown
   * @return what the script decided
   * @throws IOException if the message cannot be read
   */
  public SieveResult run(MimeMessage message, @Nullable String from, @Nullable String to)
      throws IOException {
    return run(message, SieveContext.empty().withEnvelope(from, to));
  }

  /**
   * Runs the script on a Jakarta Mail message, with a context.
   *
   * @param message the message, which is copied into memory
   * @param context what the script sees beside the message
   * @return what the script decided
   * @throws IOException if the message cannot be read
   */
  public SieveResult run(MimeMessage message, SieveContext context) throws IOException {
    try {
      return decide(MimeMessages.adapt(message), context);
    } catch (Unavailable e) {
      throw new IOException(e.getMessage(), e.getCause());
    }
  }

  private SieveResult decide(Message message, SieveContext context) {
    return new SieveResult(program.run(message, context.envelope(), context.surroundings()));
  }
}
