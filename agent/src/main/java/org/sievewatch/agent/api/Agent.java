package org.sievewatch.agent.api;

import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.embedded.AccountKeys;
import org.sievewatch.agent.service.filing.RunService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;

/**
 * Files mail by a Sieve script, as {@code sievewatch run} does. Immutable. It logs through SLF4J.
 *
 * <pre>{@code
 * Agent agent = Agent.of("imap.example.org", 993, "me@example.org", password, script, state);
 * try (Agent.Watcher watcher = agent.withListener(System.out::println).watch()) {
 *   // Mail that arrives from here on is filed.
 * }
 * }</pre>
 */
public final class Agent {
  /**
   * How a pass went.
   *
   * @param exitCode what {@code sievewatch run --once} would exit with; but 1 in place of 0 if
   *     something was not sent because its message is old
   * @param filtered how many messages the script ran on
   * @param changed how many messages were moved, copied, flagged or answered
   * @param problems what went wrong, each with its cause and what to do next
   */
  public record Result(int exitCode, long filtered, long changed, List<String> problems) {
    /**
     * Tells whether all went well.
     *
     * @return true if nothing failed and no work is left
     */
    public boolean ok() {
      return exitCode == 0;
    }
  }

  /** Files mail as it arrives, on threads of its own. */
  public interface Watcher extends AutoCloseable {
    /** Stops it, and waits until it has. */
    @Override
    void close();
  }

  private final @Nullable Path configuration;
  private final Path state;
  private final AccountKeys keys;
  private final Consumer<? super MessageOutcome> each;

  private Agent(
      @Nullable Path configuration,
      Path state,
      AccountKeys keys,
      Consumer<? super MessageOutcome> each) {
    this.configuration = configuration;
    this.state = state;
    this.keys = keys;
    this.each = each;
  }

  /**
   * Makes an agent for every account of a configuration.
   *
   * @param configuration a {@code config.toml}, read at each {@link #runOnce} and {@link #watch}
   * @return the agent
   */
  public static Agent of(Path configuration) {
    return new Agent(configuration, configuration, AccountKeys.NONE, outcome -> {});
  }

  /**
   * Makes an agent for one account. It uses TLS, unless the host is loopback.
   *
   * @param host the IMAP server
   * @param port its port
   * @param user the login, and the account's address unless {@link #with} sets {@code address}
   * @param password the login's password
   * @param script the Sieve script
   * @param state the file that remembers what has been done; it is created if it is missing
   * @return the agent
   */
  public static Agent of(
      String host, int port, String user, String password, Path script, Path state) {
    return new Agent(null, state.toAbsolutePath(), AccountKeys.NONE, outcome -> {})
        .with(
            "address",
            user.contains("@") ? user : user + "@" + (Server.isLoopback(host) ? "localhost" : host))
        .with("script", script)
        .with("imap.host", host)
        .with("imap.port", port)
        .with("imap.security", Server.isLoopback(host) ? "none" : "tls")
        .with("imap.user", user)
        .with("imap.password", password);
  }

  /**
   * Sets a key of the account, such as {@code first_run}, {@code mailboxes} or {@code smtp.host}.
   *
   * @param key as in the configuration, below the account's table
   * @param value a string, number, boolean or path, or a collection of those; a map for a table
   * @return an agent that differs in this key
   * @throws IllegalStateException if this agent reads a configuration file
   */
  public Agent with(String key, Object value) {
    if (configuration != null) {
      throw new IllegalStateException("set " + key + " in " + configuration);
    }
    return new Agent(null, state, keys.with(key, value), each);
  }

  /**
   * Sets who is told what becomes of each message, or in a preview what would.
   *
   * <p>What the listener throws disturbs no filing. {@link #runOnce} and {@link #preview} throw it
   * when they have ended; a watcher logs it.
   *
   * @param listener hears of one message at a time, and filing waits for it. It hears of a message
   *     again when work that had to wait is done. A watcher calls it on its own threads, so it must
   *     not close that watcher.
   * @return an agent that has this listener, in place of any earlier one
   */
  public Agent withListener(Consumer<? super MessageOutcome> listener) {
    return new Agent(configuration, state, keys, listener);
  }

  /**
   * Files what has arrived since the last pass. Mail that the very first pass finds is skipped,
   * unless {@code first_run} says otherwise, and nothing is ever sent for it.
   *
   * @return how it went; a server's or a script's fault is told there
   * @throws IllegalStateException if the settings are wrong or the state cannot be read
   */
  public Result runOnce() {
    OutcomeListener listener = new OutcomeListener(each, this::advice);
    try (RunService service = open()) {
      List<PassReport> reports = service.once(listener);
      listener.rethrow();
      return result(
          Stream.concat(
                  reports.stream().flatMap(report -> report.problems().stream()),
                  listener.unsent().problems().stream())
              .toList(),
          reports.stream().mapToLong(PassReport::seen).sum(),
          reports.stream().mapToLong(PassReport::changed).sum());
    }
  }

  /**
   * Tells the listener what the script would do to the mail in the watched folders, old mail
   * included, as {@code sievewatch preview} does. It changes nothing, on the server or in the
   * state.
   *
   * @param last how many of the newest messages to read in each folder; 0 for all
   * @return how it went, with the number of messages that would be changed
   * @throws IllegalStateException if the settings are wrong or the state cannot be read
   */
  public Result preview(int last) {
    if (last < 0) {
      throw new IllegalArgumentException("last is " + last + "; give a count, or 0 for all mail");
    }
    OutcomeListener listener = new OutcomeListener(each, this::advice);
    PreviewRun run = new PreviewRun(listener, last);
    try (ReadOnlyWiring wiring = opening(() -> ReadOnlyWiring.open(settings(), process()))) {
      wiring.settings().accounts().forEach(account -> run.read(wiring, account));
    }
    listener.rethrow();
    return result(run.problems(), run.filtered(), run.changed());
  }

  /**
   * Starts filing mail as it arrives. It returns after the first pass over each watched folder, so
   * mail that is delivered from then on is new mail. If a server cannot be reached, it returns all
   * the same, and keeps trying. It does not wait for an account that has a {@code schedule}. What
   * goes wrong is logged.
   *
   * @return the watcher, to be closed
   * @throws IllegalStateException if the settings, the script or the state are wrong, or another
   *     watcher holds the accounts
   */
  public Watcher watch() {
    OutcomeListener listener = new OutcomeListener(each, this::advice);
    RunService service = open();
    Daemon daemon;
    try {
      daemon = opening(() -> service.watch(listener));
    } catch (RuntimeException refused) {
      service.close();
      throw refused;
    }
    try {
      daemon.awaitFirstPasses();
    } catch (InterruptedException hurried) {
      // The caller still gets the watcher, so that it can close it.
      Thread.currentThread().interrupt();
    }
    return () -> {
      try (service) {
        daemon.close();
      }
    };
  }

  private Result result(List<Problem> problems, long filtered, long changed) {
    return new Result(
        problems.stream().mapToInt(problem -> problem.severity().exitCode()).max().orElse(0),
        filtered,
        changed,
        problems.stream().map(problem -> advice(problem.text())).toList());
  }

  private RunService open() {
    return opening(() -> new RunService(Wiring.open(settings(), process(), ProgressListener.NONE)));
  }

  private <T> T opening(Supplier<T> opener) {
    try {
      return opener.get();
    } catch (Failure | InvalidConfiguration wrong) {
      throw new IllegalStateException(advice(String.valueOf(wrong.getMessage())), wrong);
    }
  }

  private String advice(String message) {
    return configuration == null ? AccountKeys.withoutTables(message) : message;
  }

  private Settings settings() {
    return configuration == null
        ? keys.settings(state)
        : Configuration.read(configuration.toAbsolutePath(), Places.of(System.getenv()));
  }

  private static ProcessContext process() {
    return ProcessContext.of(System.getenv(), Clock.system(ZoneId.systemDefault()));
  }
}
