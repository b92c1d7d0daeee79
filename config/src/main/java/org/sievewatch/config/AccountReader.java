package org.sievewatch.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads one account. After a fault the account holds stand-ins, and is never handed out. */
final class AccountReader {
  private static final int USUAL_CONNECTIONS = 5;

  private AccountReader() {}

  static Account read(String name, ConfigTable table, Path tokens) {
    table.check(Section.ACCOUNT);
    table.require(
        List.of("address"),
        "account `" + name + "` has no address. Add address = \"me@example.org\".");
    table.require(
        List.of("script"), "account `" + name + "` has no script. Add script = \"filter.sieve\".");
    String address = table.parsed("address", AccountReader::address).orElse("");
    Path script = table.path("script").orElse(table.source().folder());
    Account.Discard discard =
        table.choice("discard", Account.Discard.values()).orElse(Account.Discard.TRASH);
    List<String> mailboxes = mailboxes(table);
    ServerReader servers = new ServerReader(name, address, table, tokens);
    Preset provider = servers.provider();
    Server imap = servers.imap();
    Duration poll = table.duration("poll", Duration.ofMinutes(5));
    return new Account(
        name,
        address,
        provider,
        aliases(table),
        script,
        table.path("global_scripts"),
        mailboxes,
        table.choice("first_run", Account.FirstRun.values()).orElse(Account.FirstRun.SKIP),
        discard,
        table.text("trash"),
        table
            .parsed("envelope_to_header", AccountReader::header)
            .or(provider.quirks()::envelopeToHeader),
        table.parsed("spam_header", AccountReader::header),
        table.parsed("virus_header", AccountReader::header),
        lists(table.table("lists")),
        table.number("max_new_folders", 0, 1_000_000).orElse(100),
        table.flag("idle").orElse(true),
        poll,
        Collections.min(List.of(poll, table.duration("folder_poll", Duration.ofSeconds(30)))),
        maxConnections(table.table("imap"), provider),
        table.duration("overdue", Duration.ofDays(1)),
        timeout(table),
        table.parsed("schedule", Schedule::parse),
        imap,
        servers.smtp(imap),
        sweeps(table, script, discard),
        SteeringReader.read(table, table.table("lists")),
        OutletsReader.read(table),
        ScriptEditing.read(table, imap));
  }

  /** By default, at least half of what the provider allows is left for the user's own clients. */
  private static int maxConnections(ConfigTable imap, Preset provider) {
    int allowed = provider.quirks().maxConnections();
    return imap.number("max_connections", 1, 1000)
        .orElse(
            allowed == 0
                ? USUAL_CONNECTIONS
                : Math.max(1, Math.min(USUAL_CONNECTIONS, allowed / 2)));
  }

  private static List<Sweep> sweeps(ConfigTable account, Path script, Account.Discard discard) {
    List<Sweep> sweeps = new ArrayList<>();
    for (ConfigTable table : account.tables("sweeps")) {
      table.check(Section.SWEEP);
      table.require(
          List.of("schedule"), "this sweep has no schedule. Add schedule = \"0 3 * * *\".");
      table.require(
          List.of("mailbox"), "this sweep has no mailbox. Add mailbox = \"Newsletters\".");
      sweeps.add(
          new Sweep(
              table.parsed("schedule", Schedule::parse).orElse(new Schedule("", List.of())),
              mailbox(table.text("mailbox").orElse("")),
              table.parsed("before", When::parse),
              table.path("script").orElse(script),
              table.choice("discard", Account.Discard.values()).orElse(discard)));
    }
    return sweeps;
  }

  private static List<String> mailboxes(ConfigTable table) {
    Set<String> mailboxes = new LinkedHashSet<>();
    for (String name : table.texts("mailboxes").orElse(List.of("INBOX"))) {
      mailboxes.add(mailbox(name));
    }
    if (mailboxes.isEmpty()) {
      table.fault(
          "mailboxes", "`mailboxes` is empty. Name a folder to watch, such as [\"INBOX\"].");
    }
    return List.copyOf(mailboxes);
  }

  // RFC 9051 §5.1
  static String mailbox(String name) {
    return name.equalsIgnoreCase("INBOX") ? "INBOX" : name;
  }

  private static List<String> aliases(ConfigTable table) {
    try {
      return table.texts("aliases").orElse(List.of()).stream()
          .map(alias -> address(alias.strip()))
          .toList();
    } catch (IllegalArgumentException wrong) {
      table.fault("aliases", "`aliases`: " + wrong.getMessage());
      return List.of();
    }
  }

  private static Map<String, Path> lists(ConfigTable table) {
    Map<String, Path> lists = new HashMap<>();
    for (String name : table.keys()) {
      if (!table.isTable(name)) {
        table.path(name).ifPresent(path -> lists.put(name, path));
      }
    }
    return lists;
  }

  private static Duration timeout(ConfigTable table) {
    Duration timeout = table.duration("timeout", Duration.ofSeconds(60));
    if (timeout.compareTo(Duration.ofDays(1)) > 0) {
      table.fault("timeout", "`timeout` must be at most \"1d\".");
    }
    return timeout;
  }

  private static String address(String text) {
    int at = text.lastIndexOf('@');
    if (at < 1 || at == text.length() - 1 || text.chars().anyMatch(c -> " <>,".indexOf(c) >= 0)) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a bare mail address, such as \"me@example.org\".");
    }
    return text;
  }

  // RFC 5322 §3.6.8
  private static String header(String text) {
    if (text.chars().anyMatch(c -> c <= ' ' || c > '~' || c == ':')) {
      throw new IllegalArgumentException(
          "write the header's name alone, without a colon, such as \"X-Original-To\".");
    }
    return text;
  }
}
