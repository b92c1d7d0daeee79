package org.sievewatch.agent.adapter.programs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Programs;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import org.sievewatch.config.Outlets;
import org.sievewatch.engine.compile.Call;

/** Starts an account's programs, with no shell and with no secret in their environment. */
public final class ProgramRunner implements Programs {
  private static final int KEPT_ERRORS = 1024;
  private static final Duration QUIET = Duration.ofMillis(500);
  private static final String USUAL_PATH = "/usr/local/bin:/usr/bin:/bin";

  /** Java, like a shell, reports death by a signal as this plus the signal's number. */
  private static final int SIGNALLED = 128;

  private static final int LAST_SIGNAL = 64;

  private final Account account;
  private final Map<String, String> env;

  public ProgramRunner(Account account, Map<String, String> env) {
    this.account = account;
    this.env = env;
  }

  /**
   * The file that would be started for this name. Nothing is run.
   *
   * @throws Failure if there is none, with a clause that says why
   */
  public Path locate(String name) {
    Outlets.Executable program = configured(name);
    String word = program.command().get(0);
    try {
      if (Path.of(word).isAbsolute()) {
        return executable(Path.of(word));
      }
      for (String folder : path().split(File.pathSeparator, -1)) {
        for (String ending : ShellCommand.WINDOWS ? List.of("", ".exe") : List.of("")) {
          Path file = program.folder().resolve(folder).resolve(word + ending);
          if (Files.isRegularFile(file) && Files.isExecutable(file)) {
            return file;
          }
        }
      }
    } catch (InvalidPathException unusable) {
      throw Failure.misconfigured("its path is not valid in this locale (set LC_ALL=C.UTF-8)");
    }
    throw Failure.misconfigured(
        word
            + " is not on the PATH, "
            + path()
            + " (install it, or write its whole path in `command`)");
  }

  @Override
  public Result run(Call call, OutputStream output, long mostOutput) throws IOException {
    List<String> command;
    try {
      command = command(call);
    } catch (Failure unusable) {
      return notStarted(unusable.problem().text());
    }
    Outlets.Executable program = configured(call.program());
    ProcessBuilder builder =
        new ProcessBuilder(ProcessTree.inOwnSession(command)).directory(program.folder().toFile());
    setEnvironment(builder.environment(), call);
    Content content = call.input();
    Duration limit = program.timeout().plusSeconds(content == null ? 0 : content.size() >> 20);
    try (InputStream input = content == null ? InputStream.nullInputStream() : content.open()) {
      Process process;
      try {
        process = RunningPrograms.start(builder);
      } catch (IOException refused) {
        Throwable reason = requireNonNullElse(refused.getCause(), refused);
        return notStarted(
            "the system did not start "
                + command.get(0)
                + " in "
                + program.folder()
                + " ("
                + reason.getMessage()
                + ")");
      }
      try {
        FirstBytes errors = new FirstBytes(KEPT_ERRORS);
        ChildProcess.End end =
            new ChildProcess(process, output, mostOutput, errors).await(input, limit, QUIET);
        String said = SafeText.line(errors.text().strip());
        return switch (end) {
          case EXITED -> exited(command.get(0), process.exitValue(), said);
          case TIMED_OUT -> killed("it took longer than " + Durations.format(limit), said);
          case TOO_MUCH_OUTPUT -> killed("it wrote more than " + mostOutput + " bytes", said);
          case INTERRUPTED -> killed("sievewatch was stopped", said);
        };
      } finally {
        RunningPrograms.end(process);
      }
    }
  }

  private Outlets.Executable configured(String name) {
    Outlets.Executable program = account.outlets().programs().get(name);
    if (program == null) {
      throw Failure.misconfigured(
          "the configuration does not name it (add "
              + name
              + " = [\"/path/to/it\"] under [accounts."
              + account.name()
              + ".programs])");
    }
    return program;
  }

  private static Path executable(Path file) {
    if (!Files.isRegularFile(file)) {
      throw Failure.misconfigured("there is no file " + file + " (install it, or fix `command`)");
    }
    if (!Files.isExecutable(file)) {
      throw Failure.misconfigured(file + " is not executable (run chmod +x on it)");
    }
    return file;
  }

  private List<String> command(Call call) {
    List<String> command = new ArrayList<>(configured(call.program()).command());
    command.set(0, locate(call.program()).toString());
    // Half of a surrogate pair fits no encoding, and becomes a question mark here.
    call.arguments().forEach(word -> command.add(new String(word.getBytes(UTF_8), UTF_8)));
    for (String word : command) {
      if (word.indexOf('\0') >= 0) {
        throw Failure.misconfigured("an argument holds a NUL character");
      }
      if (!ShellCommand.WINDOWS && !argumentCharset().newEncoder().canEncode(word)) {
        throw Failure.misconfigured(
            "an argument has characters that this locale cannot carry (set LC_ALL=C.UTF-8)");
      }
    }
    return command;
  }

  /** Java would silently pass a question mark for each character that this lacks. */
  private static Charset argumentCharset() {
    return Runtime.version().feature() == 17
        ? Charset.defaultCharset()
        : Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
  }

  private void setEnvironment(Map<String, String> variables, Call call) {
    variables.clear();
    String language = env.getOrDefault("LANG", "");
    Map.of(
            "PATH", path(),
            "HOME", env.getOrDefault("HOME", System.getProperty("user.home", "/")),
            // Under cron's locale, a program would misread arguments that are not ASCII.
            "LANG", Set.of("", "C", "POSIX").contains(language) ? "C.UTF-8" : language,
            "USER", account.imap().user(),
            "HOST", account.imap().host(),
            "SENDER", call.sender(),
            "RECIPIENT", call.recipient(),
            "ORIG_RECIPIENT", call.recipient())
        .forEach((name, value) -> variables.put(name, bounded(SafeText.line(value), name)));
  }

  /** A sender must not be able to make the environment too large for the system. */
  private static String bounded(String value, String name) {
    return name.equals("PATH") ? value : value.substring(0, Math.min(value.length(), 1024));
  }

  private String path() {
    String path = env.getOrDefault("PATH", env.getOrDefault("Path", ""));
    return path.isEmpty() ? USUAL_PATH : path;
  }

  private static Result exited(String file, int code, String errors) {
    if (ProcessTree.neverStarted(file, code, errors)) {
      return notStarted(
          "the system cannot run "
              + file
              + " (if it is a script, check its #! line, and that its lines do not end in CRLF)");
    }
    if (!ShellCommand.WINDOWS && code > SIGNALLED && code <= SIGNALLED + LAST_SIGNAL) {
      return killed("it was ended by signal " + (code - SIGNALLED), errors);
    }
    return new Result(Ending.EXITED, code, "", errors);
  }

  private static Result killed(String cause, String errors) {
    return new Result(Ending.KILLED, -1, cause, errors);
  }

  private static Result notStarted(String cause) {
    return new Result(Ending.NOT_STARTED, -1, SafeText.line(cause), "");
  }
}
