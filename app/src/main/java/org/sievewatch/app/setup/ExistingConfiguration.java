package org.sievewatch.app.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Places;
import org.sievewatch.config.TextFile;

/** A configuration to which {@code init} adds an account. */
record ExistingConfiguration(Path file, String text) {
  /**
   * Empty if there is no file yet. Throws a {@link Failure} if it cannot take an account of this
   * name.
   */
  static Optional<ExistingConfiguration> at(Path file, Optional<String> account, Places places) {
    if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      return Optional.empty();
    }
    if (account.isEmpty()) {
      throw Failure.misconfigured(
          file
              + " exists, and init overwrites nothing. `sievewatch doctor` checks it. To add one more account to it, name that with --account NAME.");
    }
    try {
      String text = TextFile.read(file);
      if (Configuration.parse(text, file, places).accounts().stream()
          .anyMatch(other -> other.name().equals(account.get()))) {
        throw Failure.misconfigured(
            file
                + " has an account `"
                + account.get()
                + "` already, and init overwrites nothing. Give --account another name.");
      }
      return Optional.of(new ExistingConfiguration(file, text));
    } catch (IOException | InvalidConfiguration unusable) {
      throw Failure.misconfigured(
          unusable.getMessage() + "\nNo account was added. Fix that first.");
    }
  }

  /** Throws if the file has changed since it was read, or cannot be written. */
  void append(String tables) throws IOException {
    if (!TextFile.read(file).equals(text)) {
      throw new IOException("it was changed meanwhile");
    }
    TextFile.append(file, tables);
  }
}
