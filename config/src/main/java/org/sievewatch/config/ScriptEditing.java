package org.sievewatch.config;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Whether an account's scripts may be edited over ManageSieve.
 *
 * @param passwordFile holds the password for that; without it, the account's IMAP password counts
 */
public record ScriptEditing(boolean allowed, Optional<Path> passwordFile) {
  public static final ScriptEditing NONE = new ScriptEditing(false, Optional.empty());

  static ScriptEditing read(ConfigTable account, Server imap) {
    boolean allowed = account.flag("managesieve").orElse(false);
    if (allowed
        && (imap.secret() instanceof OAuth2 || imap.secret() instanceof Secret.TokenCommand)) {
      account.require(
          List.of("managesieve_password_file"),
          "this account signs in with OAuth2, so ManageSieve has no password to check. Add managesieve_password_file.");
    }
    return new ScriptEditing(allowed, account.path("managesieve_password_file"));
  }

  /** A client reaches every script in the folder, so no other account may depend on one there. */
  static void checkFolder(Account account, ConfigTable table, List<Account> all) {
    if (!account.editing().allowed()) {
      return;
    }
    Path folder = folderOf(account.script());
    String opens =
        "`managesieve` opens every script in "
            + folder
            + " to account `"
            + account.name()
            + "`, but ";
    for (Account other : all) {
      if (other.globalScripts().map(ScriptEditing::real).filter(folder::equals).isPresent()) {
        table.fault(
            "managesieve",
            opens
                + "that folder is the `global_scripts` of `"
                + other.name()
                + "`. Keep the two in different folders.");
        return;
      }
      if (!other.name().equals(account.name())
          && scripts(other)
              .anyMatch(
                  script ->
                      folderOf(script).equals(folder)
                          || folderOf(real(script)).equals(folder)
                          || real(script).equals(real(account.script())))) {
        table.fault(
            "managesieve",
            opens
                + "`"
                + other.name()
                + "` uses one of them. Give each account a folder of its own, as in script = \""
                + account.name()
                + "/filter.sieve\".");
        return;
      }
      if (linksInto(account, other)) {
        table.fault(
            "managesieve",
            "`managesieve` lets account `"
                + account.name()
                + "` change "
                + account.script()
                + ", but that is a link to "
                + real(account.script())
                + ", among the scripts of `"
                + other.name()
                + "`. Replace the link with a copy.");
        return;
      }
    }
  }

  /**
   * A save follows the configured script's link, and so writes into the folder that it leads to.
   */
  private static boolean linksInto(Account account, Account other) {
    Path target = folderOf(real(account.script()));
    return other.globalScripts().map(ScriptEditing::real).filter(target::equals).isPresent()
        || (!other.name().equals(account.name())
            && scripts(other).map(ScriptEditing::folderOf).anyMatch(target::equals));
  }

  private static Stream<Path> scripts(Account account) {
    return Stream.of(
            Stream.of(account.script()),
            account.sweeps().stream().map(Sweep::script),
            account.steering().triggers().stream().map(Steering.Trigger::script))
        .flatMap(scripts -> scripts);
  }

  private static Path folderOf(Path file) {
    return real(file.resolveSibling(""));
  }

  private static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException missing) {
      return path;
    }
  }
}
