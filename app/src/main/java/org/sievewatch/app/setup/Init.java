package org.sievewatch.app.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Presets;
import org.sievewatch.config.Secret;

/**
 * From an address to a working configuration. No configuration is written until the login has
 * worked.
 */
public final class Init {
  private static final String SCRIPT = "filter.sieve";
  private static final int ATTEMPTS = 3;

  /**
   * What the user has said already.
   *
   * @param imap keys for the account's {@code imap} table; paths are absolute
   * @param oauth2 keys for its {@code oauth2} table
   * @param trustDiscovery whether a host that the network named gets the secret without a question
   */
  public record Wishes(
      Path file,
      Optional<String> name,
      Optional<String> address,
      Optional<String> provider,
      Map<String, Object> imap,
      Map<String, Object> oauth2,
      SignInGuide.Way way,
      boolean trustDiscovery) {
    @Override
    public String toString() {
      return "Wishes[file=" + file + "]";
    }
  }

  /**
   * What was made.
   *
   * @param proposals the rules in the new script; empty if a script was there and was kept
   */
  public record Made(
      Path file, Account account, Optional<Path> passwordFile, OptionalInt proposals) {}

  private final Wishes wishes;
  private final Prompts user;
  private final Lookups lookups;
  private final Map<String, String> env;
  private final Clock clock;
  private final ConfigDraft draft;
  private final SecretChoice secret;
  private Optional<ExistingConfiguration> existing = Optional.empty();

  public Init(Wishes wishes, Prompts user, Lookups lookups, Map<String, String> env, Clock clock) {
    this.wishes = wishes;
    this.user = user;
    this.lookups = lookups;
    this.env = env;
    this.clock = clock;
    this.draft = new ConfigDraft(wishes.name().orElse("home"));
    this.secret = new SecretChoice(draft, wishes.file(), user);
  }

  /** Throws a {@link Failure} if the account cannot be set up. */
  public Made run() {
    existing = ExistingConfiguration.at(wishes.file(), wishes.name(), Places.of(env));
    String address =
        wishes
            .address()
            .orElseGet(
                () ->
                    user.require(
                        "Your mail address:",
                        "name your address: `sievewatch init me@example.org`."));
    if (!address.matches("[^\\s<>,]+@[^\\s<>,@]+")) {
      throw Failure.misconfigured(
          "\"" + address + "\" is not a bare mail address, such as me@example.org.");
    }
    DiscoveredServers servers = locate(address);
    describe(address, servers);
    Account found = located();
    confirm(found, servers);
    secret.choose(found.provider(), wishes.oauth2());
    Account account = drafted();
    SignInGuide.clientOf(account)
        .ifPresent(client -> SignInGuide.signIn(account, client, wishes.way(), user, clock));
    return write(logIn());
  }

  private DiscoveredServers locate(String address) {
    if (wishes.imap().containsKey("host")) {
      return DiscoveredServers.of(Preset.NONE, "the host that you gave", true);
    }
    if (wishes.provider().isPresent()) {
      return DiscoveredServers.of(Preset.NONE, "--provider", true);
    }
    return Presets.forAddress(address)
        .map(provider -> DiscoveredServers.of(provider, "the preset for " + provider.name(), true))
        .or(
            () -> {
              user.say("Looking for the server of " + address + " ...");
              return new Discovery(lookups, address).find();
            })
        .orElseGet(
            () -> {
              draft
                  .imap()
                  .put(
                      "host",
                      user.require(
                          "None was found. Your provider's IMAP server:",
                          "found no server for "
                              + address
                              + ". Look up \"IMAP\" in your provider's help, and"
                              + " name the server with --host."));
              return DiscoveredServers.of(Preset.NONE, "your answer", true);
            });
  }

  private void describe(String address, DiscoveredServers servers) {
    draft.account().put("address", address);
    wishes
        .provider()
        .or(
            () ->
                Optional.of(servers.provider())
                    .filter(known -> !known.equals(Preset.NONE))
                    .map(Preset::id))
        .ifPresent(id -> draft.account().put("provider", id));
    draft
        .account()
        .put(
            "script",
            existing.isEmpty() ? SCRIPT : draft.name().replaceAll("[^\\w-]", "_") + ".sieve");
    servers.imap().ifPresent(server -> describe(server, draft.imap()));
    servers.smtp().ifPresent(server -> describe(server, draft.smtp()));
    if (draft.imap().containsKey("user") && !draft.smtp().isEmpty()) {
      draft.smtp().putIfAbsent("user", address);
    }
    // A port and its security go together: the user's choice of one voids what was found of both.
    if (wishes.imap().containsKey("port") || wishes.imap().containsKey("security")) {
      draft.imap().keySet().removeAll(Set.of("port", "security"));
    }
    draft.imap().putAll(wishes.imap());
  }

  private static void describe(DiscoveredServers.Named server, Map<String, Object> table) {
    table.put("host", server.host());
    server.port().ifPresent(port -> table.put("port", port));
    server
        .security()
        .ifPresent(security -> table.put("security", security.name().toLowerCase(Locale.ROOT)));
    server.user().ifPresent(name -> table.put("user", name));
  }

  /** The account as far as it is known before its secret is. */
  private Account located() {
    Map<String, Object> imap = new LinkedHashMap<>(draft.imap());
    imap.keySet().removeAll(SecretChoice.PASSWORDS);
    return parse(
        new ConfigDraft(
            draft.name(), draft.account(), imap, draft.smtp(), Map.of("token_command", "none")));
  }

  private void confirm(Account account, DiscoveredServers servers) {
    user.say(
        (account.smtp().isPresent() ? "The servers" : "The server")
            + ", from "
            + servers.source()
            + ":");
    user.say("  IMAP  " + Doctor.describe(account.imap()));
    account.smtp().ifPresent(smtp -> user.say("  SMTP  " + Doctor.describe(smtp.server())));
    if (servers.certain() || wishes.trustDiscovery()) {
      return;
    }
    // DNS can be forged.
    if (!user.agrees("Are these your provider's servers? They will get your secret.")) {
      throw Failure.misconfigured(
          "no secret was sent to "
              + account.imap().host()
              + ". If that is your provider's server, run"
              + " init again with --yes; if not, name the right one with --host.");
    }
  }

  private FirstScript logIn() {
    for (int attempt = 1; ; attempt++) {
      Account account = drafted();
      try (MailReader session =
          new ImapServer(account, credentials(account), clock).connectToRead()) {
        SignInGuide.openInbox(session);
        user.say("The login works.");
        return FirstScript.from(session, account);
      } catch (ServerFailure failure) {
        if (!user.canAsk() || attempt == ATTEMPTS || !fix(failure)) {
          throw new Failure(
              failure.problem().severity(),
              failure.problem().cause(),
              failure.getMessage()
                  + "\nNo configuration was written. init takes these settings as options, such"
                  + " as --host, --port, --user, --ca-file and --fingerprint.",
              failure);
        }
      }
    }
  }

  private Credentials credentials(Account account) {
    Secret source = account.imap().secret();
    if (source instanceof Secret.Command || source instanceof Secret.TokenCommand) {
      // Commands run in the configuration's folder.
      try {
        PrivateFiles.createFolderOf(wishes.file());
      } catch (IOException unwritable) {
        throw cannotWrite(wishes.file(), unwritable);
      }
    }
    Optional<String> typed = secret.typed();
    return typed.isPresent()
        ? typed::get
        : Secrets.credentials(account, account.imap(), env, clock);
  }

  /** Asks for what another attempt needs; false if there is nothing to ask. */
  private boolean fix(ServerFailure failure) {
    String text = failure.problem().text();
    if (failure.kind() == ServerFailure.Kind.LOGIN && secret.typed().isPresent()) {
      user.say(text);
      return secret.askPassword(false);
    }
    Matcher offered =
        Pattern.compile("set fingerprint = \"(sha256:\\p{XDigit}{64})\"\\.$").matcher(text);
    if (failure.kind() != ServerFailure.Kind.UNREACHABLE || !offered.find()) {
      return false;
    }
    user.say(text);
    if (!user.agrees("Trust exactly this certificate? Compare the fingerprint first.")) {
      return false;
    }
    draft.imap().remove("ca_file");
    draft.imap().put("fingerprint", offered.group(1));
    return true;
  }

  private Made write(FirstScript script) {
    Account account = drafted();
    boolean newScript = !Files.exists(account.script(), LinkOption.NOFOLLOW_LINKS);
    SteeringOffer offer =
        existing.isEmpty() ? SteeringOffer.ask(user, account.script()) : SteeringOffer.NONE;
    Optional<Path> passwordFile = Optional.empty();
    Map<Path, String> files = new LinkedHashMap<>();
    if (secret.typed().isPresent() && account.imap().secret() instanceof Secret.File file) {
      passwordFile = Optional.of(file.path());
      files.put(file.path(), secret.typed().get() + "\n");
    }
    if (newScript) {
      files.put(account.script(), offer.script(script.text()));
    }
    files.putAll(offer.files(account.script()));
    if (existing.isEmpty()) {
      files.put(wishes.file(), draft.toml() + offer.toml(draft.tableName()));
    }
    createAll(files);
    existing.ifPresent(configuration -> append(configuration, files.keySet()));
    return new Made(
        wishes.file(),
        account,
        passwordFile,
        newScript ? OptionalInt.of(script.proposals()) : OptionalInt.empty());
  }

  private void append(ExistingConfiguration configuration, Set<Path> made) {
    try {
      configuration.append("\n" + draft.tables());
    } catch (IOException unwritable) {
      made.forEach(path -> path.toFile().delete());
      throw cannotWrite(configuration.file(), unwritable);
    }
  }

  private static void createAll(Map<Path, String> files) {
    List<Path> made = new ArrayList<>();
    for (Map.Entry<Path, String> file : files.entrySet()) {
      try {
        PrivateFiles.create(file.getKey(), file.getValue());
        made.add(file.getKey());
      } catch (IOException unwritable) {
        made.forEach(path -> path.toFile().delete());
        throw cannotWrite(file.getKey(), unwritable);
      }
    }
  }

  private static Failure cannotWrite(Path file, IOException cause) {
    return Failure.misconfigured(
        "cannot write "
            + file
            + ": "
            + Failure.reason(cause)
            + ". Name a place that you may write to with --config.");
  }

  private Account drafted() {
    return parse(draft);
  }

  private Account parse(ConfigDraft draft) {
    try {
      // The account may take keys from the [defaults] that are there.
      String toml =
          existing
              .map(configuration -> configuration.text() + "\n" + draft.tables())
              .orElseGet(draft::toml);
      return Configuration.parse(toml, wishes.file(), Places.of(env)).accounts().stream()
          .filter(account -> account.name().equals(draft.name()))
          .findFirst()
          .orElseThrow();
    } catch (InvalidConfiguration invalid) {
      // The lines are those of a file that does not exist.
      throw Failure.misconfigured(
          String.valueOf(invalid.getMessage())
              .replaceAll(Pattern.quote(wishes.file().toString()) + ":\\d+: ", ""));
    }
  }
}
