package org.sievewatch.app.cli.options;

import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a configuration and an account in it. */
public final class AccountOptions {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The configuration (default: sievewatch/config.toml in the usual place).")
  private @Nullable Path file;

  @Option(names = "--account", paramLabel = "NAME", description = "Only this account.")
  private @Nullable String account;

  public Optional<Path> file() {
    return Optional.ofNullable(file);
  }

  public Optional<String> account() {
    return Optional.ofNullable(account);
  }
}
