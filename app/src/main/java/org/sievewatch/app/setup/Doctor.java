package org.sievewatch.app.setup;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Clock;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.smtp.SmtpOutbox;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Account;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;
import org.sievewatch.config.Smtp;

/** Tries each step between a configuration and filed mail. It changes no mail and sends none. */
public final class Doctor {
  private final Map<String, String> env;
  private final Clock clock;
  private final Consumer<Finding> listener;

  public Doctor(Map<String, String> env, Clock clock, Consumer<Finding> listener) {
    this.env = env;
    this.clock = clock;
    this.listener = listener;
  }

  /** Reading the configuration is the first step, so {@code configuration} may throw a Failure. */
  public void examine(Supplier<Settings> configuration) {
    FindingSink shared = new FindingSink("", listener);
    Optional<Settings> read = shared.attempt("configuration", configuration);
    if (read.isEmpty()) {
      return;
    }
    Settings settings = read.get();
    shared.ok("configuration", settings.file().toString());
    for (Path file : filesWithSecrets(settings)) {
      if (othersCanRead(file)) {
        shared.warn(
            "configuration",
            "other users can read the secret in " + file + ". Run: chmod 600 '" + file + "'");
      }
    }
    shared.check("state", () -> state(settings));
    Map<String, Boolean> logins = new HashMap<>();
    ListenerChecks listeners = new ListenerChecks(settings, ProcessContext.of(env, clock));
    listeners.shared(shared);
    for (Account account : settings.accounts()) {
      FindingSink findings = new FindingSink(account.name(), listener);
      boolean sends = new ScriptChecks(account, findings).run();
      listeners.manageSieve(account, findings);
      boolean loggedIn =
          new ImapChecks(account, credentials(account, account.imap()), clock, findings).run();
      smtp(account, sends, loggedIn, findings);
      new OutletChecks(account, env, findings).run();
      logins.put(account.name(), loggedIn);
    }
    // This comes last, so that no account's password is tried twice.
    for (Account account : settings.accounts()) {
      new OutletChecks(account, env, new FindingSink(account.name(), listener))
          .otherAccounts(target -> requireLogin(target, logins));
    }
  }

  private void requireLogin(Account target, Map<String, Boolean> logins) {
    boolean works =
        logins.computeIfAbsent(
            target.name(),
            name ->
                new ImapChecks(
                        target,
                        credentials(target, target.imap()),
                        clock,
                        new FindingSink(name, listener))
                    .run());
    if (!works) {
      throw new Failure(
          Problem.Severity.DEFERRED,
          target.name(),
          "its login does not work, so mail for it would stay here. Fix what failed for that account.",
          null);
    }
  }

  /** A server as the user is shown it. */
  static String describe(Server server) {
    String security =
        switch (server.security()) {
          case TLS -> "TLS";
          case STARTTLS -> "STARTTLS";
          case NONE -> "unencrypted";
        };
    return server.host() + ", port " + server.port() + ", " + security + ", as " + server.user();
  }

  private Credentials credentials(Account account, Server server) {
    return Secrets.credentials(account, server, env, clock);
  }

  private void smtp(Account account, boolean sends, boolean loggedIn, FindingSink findings) {
    if (account.smtp().isEmpty()) {
      if (sends) {
        findings.fail(
            "smtp",
            Problem.Severity.MISCONFIGURED,
            "the script sends mail, and there is no server for that. Add `host` under [accounts."
                + account.name()
                + ".smtp].");
      } else {
        findings.skip("smtp", "none is set; only redirect, vacation, reject and notify need one");
      }
      return;
    }
    Server server = account.smtp().get().server();
    // One more wrong password brings a lock-out nearer.
    if (!loggedIn && server.secret().equals(account.imap().secret())) {
      findings.skip("smtp", "it has the same secret as IMAP, so fix that login first");
      return;
    }
    try (SmtpOutbox outbox = new SmtpOutbox(account, credentials(account, server), clock)) {
      outbox.tryLogin();
      findings.ok("smtp", describe(server));
    } catch (Failure failure) {
      boolean onlyThePresets =
          account.provider().smtp().filter(usual -> usual.host().equals(server.host())).isPresent()
              && account
                  .provider()
                  .imap()
                  .filter(usual -> usual.host().equals(account.imap().host()))
                  .isPresent();
      if (onlyThePresets && !sends) {
        findings.warn(
            "smtp", failure.getMessage() + " Your script sends nothing, so this stops no filing.");
      } else {
        findings.fail("smtp", failure.problem().severity(), failure.problem().text());
      }
    }
  }

  private static String state(Settings settings) {
    try (StateReader state = States.openReadOnly(settings.state())) {
      Server first = settings.accounts().get(0).imap();
      state.journal(first.host(), first.user()).health();
    }
    if (settings.stateFile().isEmpty()) {
      return settings.statePlace();
    }
    Path file = settings.stateFile().get();
    Path folder = requireNonNull(file.getParent());
    while (!Files.exists(folder) && folder.getParent() != null) {
      folder = requireNonNull(folder.getParent());
    }
    if (!Files.isDirectory(folder)
        || !Files.isWritable(folder)
        || (Files.exists(file) && !Files.isWritable(file))) {
      throw Failure.misconfigured(
          "this user cannot write "
              + file
              + ". Fix the rights of "
              + folder
              + ", or set `state` to another place.");
    }
    return file + (Files.exists(file) ? "" : " (the first run will create it)");
  }

  private static Set<Path> filesWithSecrets(Settings settings) {
    Set<Path> files = new LinkedHashSet<>();
    if (settings.state().contains("password=")) {
      files.add(settings.file());
    }
    settings.listen().tls().ifPresent(tls -> files.add(tls.keyFile()));
    settings.accounts().forEach(account -> account.editing().passwordFile().ifPresent(files::add));
    settings.accounts().stream()
        .flatMap(Doctor::secrets)
        .forEach(
            secret -> {
              if (secret instanceof Secret.File file) {
                files.add(file.path());
              } else if (secret instanceof Secret.Password) {
                files.add(settings.file());
              }
            });
    return files;
  }

  private static Stream<Secret> secrets(Account account) {
    return Stream.concat(
        Stream.concat(Stream.of(account.imap()), account.smtp().map(Smtp::server).stream())
            .map(Server::secret),
        account.outlets().webhooks().values().stream()
            .flatMap(webhook -> Stream.concat(Stream.of(webhook.url()), webhook.token().stream())));
  }

  private static boolean othersCanRead(Path file) {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException | UnsupportedOperationException noSuchRights) {
      return false;
    }
  }
}
