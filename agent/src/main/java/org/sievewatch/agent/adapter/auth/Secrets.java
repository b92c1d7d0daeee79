package org.sievewatch.agent.adapter.auth;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import org.sievewatch.agent.adapter.auth.oauth.AccessTokens;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.config.Account;
import org.sievewatch.config.OAuth2;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Server;
import org.sievewatch.config.TextFile;

/** Makes the credentials for a server. Nothing is read or run until the secret is asked for. */
public final class Secrets {
  private Secrets() {}

  public static Credentials credentials(
      Account account, Server server, Map<String, String> env, Clock clock) {
    Secret secret = server.secret();
    if (secret instanceof Secret.Password password) {
      return password::text;
    }
    if (secret instanceof Secret.Variable variable) {
      return () -> fromVariable("password", variable.name(), env);
    }
    if (secret instanceof Secret.File file) {
      return () -> fromFile("password", file.path());
    }
    if (secret instanceof Secret.Command command) {
      return new CommandSecret("`password_command`", command.line(), command.folder(), env, false);
    }
    if (secret instanceof Secret.TokenCommand command) {
      return new CommandSecret("`token_command`", command.line(), command.folder(), env, true);
    }
    return AccessTokens.of(account, (OAuth2) secret, clock);
  }

  /**
   * Reads a secret that is given by the key {@code stem}, {@code stem_env} or {@code stem_file}.
   *
   * @throws Failure if it is not there
   */
  public static String read(String stem, Secret secret, Map<String, String> env) {
    if (secret instanceof Secret.Variable variable) {
      return fromVariable(stem, variable.name(), env);
    }
    if (secret instanceof Secret.File file) {
      return fromFile(stem, file.path());
    }
    return ((Secret.Password) secret).text();
  }

  /** The first line with anything on it. Spaces stay: they can be part of a password. */
  static String firstLine(String text) {
    return text.replace("\uFEFF", "")
        .lines()
        .filter(line -> !line.isBlank())
        .findFirst()
        .orElse("");
  }

  private static String fromVariable(String stem, String name, Map<String, String> env) {
    String password = firstLine(env.getOrDefault(name, ""));
    if (password.isEmpty()) {
      // What does not look like a variable's name may be the password, under the wrong key.
      String shown = name.matches("[A-Z_][A-Z0-9_]*") ? " " + name : "";
      throw Failure.misconfigured(
          "the variable"
              + shown
              + " that `"
              + stem
              + "_env` names is not set. Export it where"
              + " sievewatch starts; a service does not see your shell's variables.");
    }
    if (password.indexOf('\uFFFD') >= 0) {
      throw Failure.misconfigured(
          "the "
              + stem
              + " in `"
              + stem
              + "_env` has characters that this locale cannot carry. Set"
              + " LC_ALL=C.UTF-8, or use `"
              + stem
              + "_file`.");
    }
    return password;
  }

  private static String fromFile(String stem, Path file) {
    try {
      String password = firstLine(TextFile.read(file)).strip();
      if (password.isEmpty()) {
        throw Failure.misconfigured(
            "`" + stem + "_file` " + file + " is empty. Put the " + stem + " on its first line.");
      }
      return password;
    } catch (IOException unreadable) {
      throw Failure.misconfigured("`" + stem + "_file` " + unreadable.getMessage());
    }
  }
}
