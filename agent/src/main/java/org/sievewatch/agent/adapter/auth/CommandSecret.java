package org.sievewatch.agent.adapter.auth;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.programs.ShellCommand;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.config.Durations;

/**
 * A secret that a command prints. A password is kept until it is refused, since the command may ask
 * for a passphrase; a token is asked for each time, since only the command knows when it runs out.
 */
final class CommandSecret implements Credentials {
  private static final Duration LIMIT = Duration.ofSeconds(60);

  private final String place;
  private final String line;
  private final Path folder;
  private final Map<String, String> env;
  private final boolean token;
  private @Nullable String kept;

  CommandSecret(String place, String line, Path folder, Map<String, String> env, boolean token) {
    this.place = place;
    this.line = line;
    this.folder = folder;
    this.env = env;
    this.token = token;
  }

  @Override
  public synchronized String secret() {
    String secret = kept != null ? kept : ask();
    kept = token ? null : secret;
    return secret;
  }

  @Override
  public boolean bearer() {
    return token;
  }

  @Override
  public synchronized boolean renew(String refused) {
    kept = token ? ask() : null;
    if (refused.equals(kept)) {
      kept = null;
    }
    return kept != null;
  }

  private String ask() {
    ShellCommand.Result result = ShellCommand.run(line, folder, env, "", LIMIT);
    String secret = Secrets.firstLine(result.out());
    if (result.ok() && !secret.isEmpty() && secret.indexOf('\uFFFD') < 0) {
      return token ? secret.strip() : secret;
    }
    String said = result.err().strip().lines().reduce((earlier, later) -> later).orElse("");
    said = secret.isEmpty() ? said : said.replace(secret, "***");
    String what =
        result.timedOut()
            ? "did not end within "
                + Durations.format(LIMIT)
                + "; it may be waiting for a passphrase"
            : !result.ok()
                ? "failed with exit code " + result.code()
                : secret.isEmpty() ? "printed nothing" : "printed something that is not UTF-8";
    throw new ServerFailure(
        ServerFailure.Kind.LOGIN,
        place
            + " "
            + what
            + (said.isEmpty() ? "" : " (" + said.substring(0, Math.min(said.length(), 200)) + ")")
            + ". Run it by hand in "
            + folder
            + ": it must print the secret on its first line.",
        Duration.ZERO,
        null);
  }
}
