package org.sievewatch.app.cli.options;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Lets an alias pass the same options to every command, also to one that needs no account. */
public final class UnusedAccountOptions {
  @Option(names = "--config", hidden = true)
  @Nullable String config;

  @Option(names = "--account", hidden = true)
  @Nullable String account;
}
