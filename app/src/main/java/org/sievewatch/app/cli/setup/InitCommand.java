package org.sievewatch.app.cli.setup;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.setup.Init;
import org.sievewatch.app.setup.NetworkLookups;
import org.sievewatch.config.Places;
import org.sievewatch.config.TextFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = {
      "Set up an account: find its server, try the login, and write the first files.",
      "It overwrites nothing and changes no mail. On a terminal it asks for what the",
      "options leave open. --account gives the account its name (default: home)."
    },
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sievewatch init me@example.org",
      "  sievewatch init me@example.org --password-command 'pass show mail'",
      "  sievewatch init me@example.org --host mail.example.org --password-env MAIL_PW",
      "  sievewatch init me@outlook.com --client-id ID --device"
    })
final class InitCommand implements Callable<Integer> {
  private record Written(
      String account, String host, String config, String script, int proposals) {}

  private final Shell shell;

  @Parameters(arity = "0..1", paramLabel = "ADDRESS", description = "Your mail address.")
  private @Nullable String address;

  @Option(
      names = "--provider",
      paramLabel = "NAME",
      description = "Your provider, such as gmail, if you use your own domain.")
  private @Nullable String provider;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "The IMAP server; nothing is looked up then.")
  private @Nullable String host;

  @Option(names = "--port", paramLabel = "PORT", description = "Its port (default: 993).")
  private @Nullable Integer port;

  @Option(
      names = "--security",
      paramLabel = "KIND",
      description = "tls, starttls or none (default: tls).")
  private @Nullable String security;

  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "The user name (default: the address).")
  private @Nullable String user;

  @Option(names = "--ca-file", paramLabel = "FILE", description = "Trust these certificates too.")
  private @Nullable String caFile;

  @Option(
      names = "--fingerprint",
      paramLabel = "SHA256",
      description = "Trust exactly this certificate.")
  private @Nullable String fingerprint;

  @Option(
      names = "--password-command",
      paramLabel = "CMD",
      description = "A command that prints the password.")
  private @Nullable String passwordCommand;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "A file that holds the password.")
  private @Nullable String passwordFile;

  @Option(
      names = "--password-env",
      paramLabel = "NAME",
      description = "A variable that holds the password.")
  private @Nullable String passwordEnv;

  @Option(
      names = "--client-id",
      paramLabel = "ID",
      description = "Use OAuth2, with this client of yours.")
  private @Nullable String clientId;

  @Option(
      names = "--client-secret-file",
      paramLabel = "FILE",
      description = "A file that holds its secret (Google).")
  private @Nullable String clientSecretFile;

  @Option(
      names = "--tenant",
      paramLabel = "ID",
      description = "Its tenant, if it serves only one (Microsoft).")
  private @Nullable String tenant;

  @Option(
      names = "--token-command",
      paramLabel = "CMD",
      description = "A command that prints an OAuth2 access token.")
  private @Nullable String tokenCommand;

  @Mixin private final SignInOptions signIn = new SignInOptions();

  @Option(
      names = "--yes",
      description = "Send the secret to the server that was looked up, without asking.")
  private boolean yes;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  InitCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Init.Wishes wishes =
        new Init.Wishes(
            ConfigFiles.locate(shell, accounts).toAbsolutePath().normalize(),
            accounts.account(),
            Optional.ofNullable(address),
            Optional.ofNullable(provider),
            imap(),
            oauth2(),
            signIn.way(),
            yes);
    Init.Made made =
        new Init(
                wishes,
                new TerminalPrompts(shell, output.json()),
                new NetworkLookups(),
                shell.env(),
                shell.clock())
            .run();
    if (output.json()) {
      shell.json(json(made));
    } else {
      print(made);
    }
    return 0;
  }

  private Map<String, Object> imap() {
    Map<String, Object> keys = new LinkedHashMap<>();
    put(keys, "host", host);
    put(keys, "port", port);
    put(keys, "security", security);
    put(keys, "user", user);
    put(keys, "ca_file", caFile == null ? null : absolute(caFile).toString());
    put(keys, "fingerprint", fingerprint);
    put(keys, "password_command", passwordCommand);
    put(keys, "password_file", passwordFile == null ? null : absolute(passwordFile).toString());
    put(keys, "password_env", passwordEnv);
    return keys;
  }

  private Map<String, Object> oauth2() {
    Map<String, Object> keys = new LinkedHashMap<>();
    put(keys, "client_id", clientId);
    try {
      put(
          keys,
          "client_secret",
          clientSecretFile == null ? null : TextFile.read(absolute(clientSecretFile)).strip());
    } catch (IOException unreadable) {
      throw Failure.misconfigured("--client-secret-file " + unreadable.getMessage());
    }
    put(keys, "tenant", tenant);
    put(keys, "token_command", tokenCommand);
    return keys;
  }

  private static void put(Map<String, Object> keys, String key, @Nullable Object value) {
    if (value != null) {
      keys.put(key, value);
    }
  }

  /** In the file, a relative path would start at another folder than it does here. */
  private Path absolute(String path) {
    return Places.of(shell.env()).resolve(Path.of(""), path);
  }

  private static Written json(Init.Made made) {
    return new Written(
        made.account().name(),
        made.account().imap().host(),
        made.file().toString(),
        made.account().script().toString(),
        made.proposals().orElse(0));
  }

  private void print(Init.Made made) {
    shell.say("\nWrote " + made.file());
    made.passwordFile().ifPresent(file -> shell.say("Wrote " + file + ", which only you can read"));
    int rules = made.proposals().orElse(0);
    Path script = made.account().script();
    shell.say(
        made.proposals().isEmpty()
            ? "Kept " + script + ", which was there already"
            : "Wrote "
                + script
                + (rules == 0
                    ? ""
                    : ", with "
                        + rules
                        + (rules == 1 ? " rule" : " rules")
                        + " proposed from your mail, commented out"));
    String config = accounts.file().map(file -> " --config " + quoted(file.toString())).orElse("");
    shell.say("\nNext, edit the script. Then:");
    shell.say("  sievewatch preview" + config + "   shows what it would do, and changes nothing");
    shell.say("  sievewatch run" + config + "       files new mail as it arrives");
    shell.say("  sievewatch apply" + config + "     files the mail that is there already");
  }

  private static String quoted(String word) {
    return word.contains(" ") ? "\"" + word + "\"" : word;
  }
}
