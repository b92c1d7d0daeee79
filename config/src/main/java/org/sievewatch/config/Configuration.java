package org.sievewatch.config;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;

/** Reads a configuration. Every method throws {@link InvalidConfiguration} with all its faults. */
public final class Configuration {
  private static final String WEBHOOK = "webhook:";

  private Configuration() {}

  public static Settings read(Path file, Places places) {
    try {
      return parse(TextFile.read(file), file, places);
    } catch (IOException unreadable) {
      throw new InvalidConfiguration(String.valueOf(unreadable.getMessage()));
    }
  }

  /** Reads text as if it were {@code config.toml} in this folder, with the state beside it. */
  public static Settings parse(String toml, Path folder) {
    return parse(toml, folder, line -> folder.toAbsolutePath().resolve("config.toml") + ":" + line);
  }

  /** The same for text that a program has made, and whose lines it names in its own way. */
  public static Settings parse(String toml, Path folder, IntFunction<String> placeOfLine) {
    Path base = folder.toAbsolutePath();
    Places places = new Places(Places.of(System.getenv()).home(), base, base);
    return parse(toml, places.configFile(), places, new ConfigFaults(placeOfLine));
  }

  /** Reads text as if it were this file. */
  public static Settings parse(String toml, Path file, Places places) {
    return parse(toml, file, places, new ConfigFaults(line -> file + ":" + line));
  }

  private static Settings parse(String toml, Path file, Places places, ConfigFaults faults) {
    Path absolute = file.toAbsolutePath().normalize();
    ConfigTable top =
        ConfigTable.top(
            new ConfigTable.Source(requireNonNull(absolute.getParent()), places, faults),
            TomlSyntax.parse(TextFile.tidy(toml), faults));
    String state =
        top.parsed("state", text -> state(text, top.source()))
            .orElse(places.stateFolder().resolve("state.db").toString());
    Path tokens =
        state.startsWith("jdbc:")
            ? places.stateFolder().resolve("tokens")
            : Path.of(state).resolveSibling("tokens");
    List<Account> accounts = accounts(top, tokens);
    Optional<String> onError = top.command("on_error");
    Settings settings =
        new Settings(
            absolute,
            state,
            top.duration("history", Duration.ofDays(180)),
            onError,
            onErrorWebhooks(top, onError.orElse("").strip(), accounts),
            top.parsed("metrics", Configuration::listener),
            Listen.read(top.table("listen")),
            accounts);
    faults.throwIfAny();
    return settings;
  }

  private static List<Account> accounts(ConfigTable top, Path tokens) {
    ConfigTable defaults = top.table("defaults").check(Section.ACCOUNT);
    ConfigTable tables = top.table("accounts");
    top.require(
        List.of("accounts"), "there is no account. Add [accounts.NAME], or run `sievewatch init`.");
    if (tables.exists() && tables.keys().isEmpty()) {
      top.fault("accounts", "an account needs a name, as in [accounts.home].");
    }
    List<Account> accounts = new ArrayList<>();
    Map<String, String> owners = new HashMap<>();
    for (String name : tables.keys()) {
      ConfigTable own = tables.table(name);
      if (!own.exists()) {
        continue;
      }
      Account account = AccountReader.read(name, own.over(defaults), tokens);
      Server imap = account.imap();
      String other =
          owners.putIfAbsent((imap.host() + " " + imap.user()).toLowerCase(Locale.ROOT), name);
      if (other != null && !imap.host().isEmpty() && !imap.user().isEmpty()) {
        tables.fault(
            name,
            "accounts `"
                + other
                + "` and `"
                + name
                + "` are both "
                + imap.user()
                + " on "
                + imap.host()
                + ", and would file the same mail. Keep one, and list all its folders in `mailboxes`.");
      }
      accounts.add(account);
    }
    for (Account account : accounts) {
      ScriptEditing.checkFolder(account, tables.table(account.name()).over(defaults), accounts);
    }
    Map<String, Account> byName = new HashMap<>();
    accounts.forEach(account -> byName.put(account.name(), account));
    return accounts.stream()
        .map(
            account ->
                OutletsReader.withTargets(
                    account, tables.table(account.name()).over(defaults), byName))
        .toList();
  }

  private static Map<String, Webhook> onErrorWebhooks(
      ConfigTable top, String onError, List<Account> accounts) {
    Map<String, Webhook> byAccount = new LinkedHashMap<>();
    if (onError.startsWith(WEBHOOK)) {
      String name = onError.substring(WEBHOOK.length());
      accounts.forEach(
          account ->
              Optional.ofNullable(account.outlets().webhooks().get(name))
                  .ifPresent(webhook -> byAccount.put(account.name(), webhook)));
      if (byAccount.isEmpty()) {
        top.fault(
            "on_error",
            "`on_error` names a webhook that no account has. Write the NAME of a table [accounts.ACCOUNT.webhooks.NAME] behind \"webhook:\".");
      }
    }
    return Collections.unmodifiableMap(byAccount);
  }

  private static String state(String text, ConfigTable.Source source) {
    if (text.startsWith("jdbc:postgresql:")) {
      return text;
    }
    if (text.startsWith("jdbc:") || text.contains("://")) {
      throw new IllegalArgumentException(
          "write the path of a SQLite file, or jdbc:postgresql://HOST/DATABASE?user=NAME.");
    }
    return source.places().resolve(source.folder(), text).toString();
  }

  static InetSocketAddress listener(String text) {
    int colon = text.lastIndexOf(':');
    if (!text.matches("(\\[.+]|[^:/\\s]+):\\d{1,5}")
        || Integer.parseInt(text.substring(colon + 1)) > 65_535) {
      throw new IllegalArgumentException("write a host and a port, such as \"127.0.0.1:9464\".");
    }
    return InetSocketAddress.createUnresolved(
        text.substring(0, colon).replace("[", "").replace("]", ""),
        Integer.parseInt(text.substring(colon + 1)));
  }
}
