package org.sievewatch.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * The ways out of an account's mailbox that its configuration opens. A script knows only their
 * names.
 *
 * @param accounts those that its scripts may file into. Their own {@code accounts} are left empty.
 */
public record Outlets(
    Map<String, Account> accounts,
    Map<String, Executable> programs,
    Map<String, Webhook> webhooks,
    Map<String, Path> directories) {
  public static final Outlets NONE = new Outlets(Map.of(), Map.of(), Map.of(), Map.of());

  /**
   * A program that a script may start.
   *
   * @param command the program and its first arguments, for no shell
   * @param folder where it runs
   * @param inPreview whether it may be started when nothing is to change
   */
  public record Executable(List<String> command, Path folder, Duration timeout, boolean inPreview) {
    /** The arguments may spell a secret out. */
    @Override
    public String toString() {
      return "Executable[" + command.get(0) + "]";
    }
  }

  public Outlets {
    accounts = Map.copyOf(accounts);
    programs = Map.copyOf(programs);
    webhooks = Map.copyOf(webhooks);
    directories = Map.copyOf(directories);
  }
}
