package org.sievewatch.config;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A whole configuration.
 *
 * @param file where it was read from
 * @param state an absolute path to a SQLite file, or a {@code jdbc:postgresql:} URL, which may hold
 *     a password
 * @param onError a command for the system's shell, to be run in {@link #folder}
 * @param onErrorWebhooks by account, in the order of the file, if {@code onError} names a webhook
 *     instead
 * @param metrics not yet resolved
 * @param accounts in the order of the file
 */
public record Settings(
    Path file,
    String state,
    Duration history,
    Optional<String> onError,
    Map<String, Webhook> onErrorWebhooks,
    Optional<java.net.InetSocketAddress> metrics,
    Listen listen,
    List<Account> accounts) {
  public Settings {
    accounts = List.copyOf(accounts);
  }

  /** The folder at which relative paths start. */
  public Path folder() {
    return requireNonNull(file.getParent());
  }

  /** The SQLite file; empty if the state is in PostgreSQL. */
  public Optional<Path> stateFile() {
    return state.startsWith("jdbc:") ? Optional.empty() : Optional.of(Path.of(state));
  }

  /** Where the state is, without a URL's parameters and user, for messages. */
  public String statePlace() {
    return state.startsWith("jdbc:")
        ? state.replaceFirst("//[^/?]*@", "//").replaceFirst("(?s)[?;].*", "")
        : state;
  }

  public Settings withAccounts(List<Account> chosen) {
    return new Settings(file, state, history, onError, onErrorWebhooks, metrics, listen, chosen);
  }

  @Override
  public String toString() {
    return "Settings[file=" + file + ", state=" + statePlace() + ", accounts=" + accounts + "]";
  }
}
