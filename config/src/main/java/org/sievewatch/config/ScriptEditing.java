package org.sievewatch.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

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
}
