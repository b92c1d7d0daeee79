package org.sievewatch.app.cli.options;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.KeySpelling;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;

/** Finds and reads the configuration for a command. */
public final class ConfigFiles {
  private ConfigFiles() {}

  /** The file that {@code --config} names, else the one in the usual place. It may not exist. */
  public static Path locate(Shell shell, AccountOptions options) {
    return options.file().orElseGet(() -> Places.of(shell.env()).configFile());
  }

  /** The settings, with only the account that {@code --account} names. Throws {@link Failure}. */
  public static Settings load(Shell shell, AccountOptions options) {
    Path file = locate(shell, options);
    if (Files.notExists(file)) {
      throw Failure.misconfigured(
          "there is no configuration at "
              + file
              + ". Run `sievewatch init YOUR-ADDRESS` to write one,"
              + " or name another with --config.");
    }
    Settings settings;
    try {
      settings = Configuration.read(file, Places.of(shell.env()));
    } catch (InvalidConfiguration invalid) {
      throw Failure.misconfigured(String.valueOf(invalid.getMessage()));
    }
    return options.account().map(name -> only(settings, name)).orElse(settings);
  }

  private static Settings only(Settings settings, String name) {
    List<String> names = settings.accounts().stream().map(Account::name).toList();
    if (!names.contains(name)) {
      throw Failure.misconfigured(
          settings.file()
              + " has no account `"
              + name
              + "`. Did you mean `"
              + KeySpelling.nearest(name, names)
              + "`?");
    }
    return settings.withAccounts(List.of(settings.accounts().get(names.indexOf(name))));
  }
}
