package org.sievewatch.app.cli.script;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a script finds around itself: told by options, or by an account if one is asked for. */
final class ScriptOptions {
  @Mixin final AccountOptions accounts = new AccountOptions();

  @Option(
      names = "--global-scripts",
      paramLabel = "FOLDER",
      description = "The folder for include :global.")
  private @Nullable Path globalScripts;

  /** The accounts that {@code --config} and {@code --account} name; without either, none. */
  List<Account> named(Shell shell) {
    return accounts.file().isEmpty() && accounts.account().isEmpty()
        ? List.of()
        : ConfigFiles.load(shell, accounts).accounts();
  }

  /** The account that uses this script, else the only one. */
  static Optional<Account> accountFor(Path script, List<Account> accounts) {
    Path file = script.toAbsolutePath().normalize();
    return accounts.stream()
        .filter(account -> accounts.size() == 1 || account.script().normalize().equals(file))
        .findFirst();
  }

  @Nullable Path globalScripts(Optional<Account> account) {
    return globalScripts != null
        ? globalScripts
        : account.flatMap(Account::globalScripts).orElse(null);
  }
}
