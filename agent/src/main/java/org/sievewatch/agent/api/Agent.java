package org.sievewatch.agent.api;

import com.google.gson.JsonPrimitive;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.filter.report.EntryLogger;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.filing.RunService;
import org.sievewatch.agent.service.wiring.ProcessContext;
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
 * Agent.Result result =
 *     Agent.of("127.0.0.1", port, "me@example.org", "secret", script, state)
 *         .with("first_run", "all")
 *         .runOnce();
 * }</pre>
 */
public final class Agent {
  /**
   * How a pass went.
   *
   * @param exitCode what {@code sievewatch run --once} would exit with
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
  private final Map<String, String> keys;

  private Agent(@Nullable Path configuration, Path state, Map<String, String> keys) {
    this.configuration = configuration;
    this.state = state;
    this.keys = keys;
  }

  /**
   * Makes an agent for every account of a configuration.
   *
   * @param configuration a {@code config.toml}, read at each {@link #runOnce} and {@link #watch}
   * @return the agent
   */
  public static Agent of(Path configuration) {
    return new Agent(configuration, configuration, Map.of());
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
    return new Agent(null, state.toAbsolutePath(), Map.of())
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
   * @param value a string, number, boolean or path, or a collection of those
   * @return an agent that differs in this key
   * @throws IllegalStateException if this agent reads a configuration file
   */
  public Agent with(String key, Object value) {
    if (configuration != null) {
      throw new IllegalStateException("set " + key + " in " + configuration);
    }
    Map<String, String> more = new LinkedHashMap<>(keys);
    more.put(
        Stream.of(key.split("\\.", -1)).map(Agent::toml).collect(Collectors.joining(".")),
        toml(value));
    return new Agent(null, state, more);
  }

  /**
   * Files what has arrived since the last pass. Mail that the very first pass finds is skipped,
   * unless {@code first_run} says otherwise.
   *
   * @return how it went; a server's or a script's fault is told there
   * @throws IllegalStateException if the settings are wrong or the state cannot be read
   */
  public Result runOnce() {
    try (RunService service = open()) {
      List<PassReport> reports = service.once(new EntryLogger());
      List<String> problems =
          reports.stream()
              .flatMap(report -> report.problems().stream())
              .map(Problem::text)
              .toList();
      return new Result(
          PassReport.worst(reports).exitCode(),
          reports.stream().mapToLong(PassReport::seen).sum(),
          reports.stream().mapToLong(PassReport::changed).sum(),
          problems);
    }
  }

  /**
   * Starts filing mail as it arrives. It reconnects by itself, and logs what goes wrong.
   *
   * @return the watcher, to be closed
   * @throws IllegalStateException if the settings, the script or the state are wrong, or another
   *     watcher holds the accounts
   */
  public Watcher watch() {
    RunService service = open();
    try {
      Daemon daemon = service.watch(new EntryLogger());
      return () -> {
        try (service) {
          daemon.close();
        }
      };
    } catch (Failure failure) {
      service.close();
      throw new IllegalStateException(failure.getMessage(), failure);
    }
  }

  private RunService open() {
    try {
      return new RunService(
          Wiring.open(
              settings(),
              ProcessContext.of(System.getenv(), Clock.system(ZoneId.systemDefault())),
              ProgressListener.NONE));
    } catch (Failure | InvalidConfiguration wrong) {
      throw new IllegalStateException(wrong.getMessage(), wrong);
    }
  }

  private Settings settings() {
    if (configuration != null) {
      return Configuration.read(configuration.toAbsolutePath(), Places.of(System.getenv()));
    }
    StringBuilder text = new StringBuilder("state = " + toml(state) + "\n[accounts.embedded]\n");
    keys.forEach((key, value) -> text.append(key).append(" = ").append(value).append('\n'));
    return Configuration.parse(text.toString(), Path.of("").toAbsolutePath());
  }

  private static String toml(Object value) {
    if (value instanceof Collection<?> values) {
      return values.stream().map(Agent::toml).collect(Collectors.joining(", ", "[", "]"));
    }
    // A JSON string is a TOML string.
    return value instanceof Number || value instanceof Boolean
        ? value.toString()
        : new JsonPrimitive(value.toString()).toString();
  }
}
