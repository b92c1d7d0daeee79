package org.sievewatch.agent.service.editing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.config.TextFile;

/** Tells whose scripts a user name and a password open. It never asks the mail provider. */
public final class EditorLogins {
  /** Roundcube logs in for each page, and a {@code password_command} may ask for a passphrase. */
  private static final Duration COMMAND_KEPT = Duration.ofMinutes(15);

  private final ProcessContext process;
  private final Cache<Account, Credentials> imapSecrets;

  public EditorLogins(ProcessContext process) {
    this.process = process;
    this.imapSecrets =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(process.clock().millis()))
            .expireAfterWrite(COMMAND_KEPT)
            .build();
  }

  /** Empty if they open nothing. Throws a {@link Failure} if that cannot be known. */
  public Optional<Account> check(Settings settings, String user, String password) {
    List<Account> opened =
        settings.accounts().stream()
            .filter(account -> account.editing().allowed())
            .filter(account -> account.imap().user().equalsIgnoreCase(user))
            .filter(account -> MessageDigest.isEqual(bytes(password), bytes(password(account))))
            .toList();
    if (opened.size() > 1) {
      throw Failure.misconfigured(
          "accounts `"
              + opened.get(0).name()
              + "` and `"
              + opened.get(1).name()
              + "` have the same user and password, so a login cannot tell them apart. Give one a"
              + " `managesieve_password_file`.");
    }
    return opened.stream().findFirst();
  }

  /** Throws a {@link Failure} if the account's password cannot be read. */
  public void requirePassword(Account account) {
    password(account);
  }

  private String password(Account account) {
    return account
        .editing()
        .passwordFile()
        .map(EditorLogins::firstLine)
        .orElseGet(
            () ->
                imapSecrets
                    .get(
                        account,
                        key -> Secrets.credentials(key, key.imap(), process.env(), process.clock()))
                    .secret());
  }

  private static String firstLine(Path file) {
    try {
      return TextFile.read(file)
          .lines()
          .map(String::strip)
          .filter(line -> !line.isEmpty())
          .findFirst()
          .orElseThrow(
              () ->
                  Failure.misconfigured(
                      "`managesieve_password_file` "
                          + file
                          + " is empty. Put a password on its first line."));
    } catch (IOException unreadable) {
      throw Failure.misconfigured("`managesieve_password_file` " + unreadable.getMessage());
    }
  }

  /** A client may have prepared the password (RFC 4616 §2), so both sides get the same form. */
  private static byte[] bytes(String password) {
    return Normalizer.normalize(password, Normalizer.Form.NFKC).getBytes(UTF_8);
  }
}
