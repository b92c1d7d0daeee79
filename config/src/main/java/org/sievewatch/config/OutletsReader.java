package org.sievewatch.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Reads an account's programs, webhooks and directories, and the accounts that it files into. */
final class OutletsReader {
  /** Pigeonhole's limit. */
  private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(10);

  private OutletsReader() {}

  /** Without the accounts, which are known only once all have been read. */
  static Outlets read(ConfigTable account) {
    Map<String, Outlets.Executable> programs = new HashMap<>();
    ConfigTable programTable = account.table("programs");
    programTable
        .keys()
        .forEach(
            name -> program(programTable, name).ifPresent(program -> programs.put(name, program)));
    Map<String, Webhook> webhooks = new HashMap<>();
    ConfigTable webhookTable = account.table("webhooks");
    for (String name : webhookTable.keys()) {
      if (!name.matches("[A-Za-z0-9._-]+")) {
        webhookTable.fault(
            name, "a webhook's name is part of a URI, so use only letters, digits, dots, - and _.");
      }
      webhooks.put(name, webhook(name, webhookTable.table(name).check(Section.WEBHOOK)));
    }
    Map<String, Path> directories = new HashMap<>();
    ConfigTable directoryTable = account.table("directories");
    directoryTable
        .keys()
        .forEach(name -> directoryTable.path(name).ifPresent(path -> directories.put(name, path)));
    return new Outlets(Map.of(), programs, webhooks, directories);
  }

  /**
   * The account with those that its table's {@code files_into} names. Its own name, as from
   * [defaults], is left out.
   */
  static Account withTargets(Account account, ConfigTable table, Map<String, Account> all) {
    Map<String, Account> targets = new HashMap<>();
    for (String name : table.texts("files_into").orElse(List.of())) {
      Account target = all.get(name);
      if (target == null) {
        table.fault(
            "files_into",
            "`files_into`: there is no account `"
                + name
                + "`. Did you mean `"
                + KeySpelling.nearest(name, List.copyOf(all.keySet()))
                + "`?");
      } else if (!name.equals(account.name())) {
        targets.put(name, target);
      }
    }
    Outlets own = account.outlets();
    return account.with(new Outlets(targets, own.programs(), own.webhooks(), own.directories()));
  }

  private static Optional<Outlets.Executable> program(ConfigTable programs, String name) {
    if (!programs.isTable(name)) {
      return command(programs, name)
          .map(
              command ->
                  new Outlets.Executable(
                      command, programs.source().folder(), USUAL_TIMEOUT, false));
    }
    ConfigTable table = programs.table(name).check(Section.PROGRAM);
    table.require(
        List.of("command"),
        "program `" + name + "` has no command. Add command = [\"/path/to/it\", \"--option\"].");
    Duration timeout = table.duration("timeout", USUAL_TIMEOUT);
    boolean inPreview = table.flag("in_preview").orElse(false);
    return command(table, "command")
        .map(
            command ->
                new Outlets.Executable(command, table.source().folder(), timeout, inPreview));
  }

  /**
   * A program with a path starts at the configuration's folder; a bare name is looked for on the
   * PATH.
   */
  private static Optional<List<String>> command(ConfigTable table, String key) {
    Optional<List<String>> words = table.words(key);
    return words.map(
        given -> {
          List<String> command = new ArrayList<>(given);
          if (command.get(0).contains("/") || command.get(0).contains("\\")) {
            command.set(
                0,
                table
                    .source()
                    .places()
                    .resolve(table.source().folder(), command.get(0))
                    .toString());
          }
          return List.copyOf(command);
        });
  }

  private static Webhook webhook(String name, ConfigTable table) {
    table.require(
        List.of("kind"),
        "webhook `"
            + name
            + "` has no kind. Add kind = \"ntfy\", \"slack\", \"discord\" or \"json\".");
    table.require(
        List.of("url", "url_file", "url_env"),
        "webhook `" + name + "` has no URL. Add url, url_file or url_env.");
    Webhook.Kind kind = table.choice("kind", Webhook.Kind.values()).orElse(Webhook.Kind.JSON);
    boolean allowHttp = table.flag("allow_http").orElse(false);
    Optional<Secret> url =
        secret(table, "url", text -> Webhook.checkedUrl(text, kind, allowHttp).toString());
    return new Webhook(
        name,
        kind,
        url.orElse(new Secret.Password("")),
        secret(table, "token", text -> text),
        allowHttp,
        table.number("max_per_hour", 1, 1_000_000).orElse(60));
  }

  private static Optional<Secret> secret(
      ConfigTable webhook, String stem, UnaryOperator<String> checked) {
    List<String> keys = List.of(stem, stem + "_file", stem + "_env");
    ConfigTable table = webhook.deciding(keys);
    List<String> given = keys.stream().filter(table::has).toList();
    if (given.size() > 1) {
      table.fault(
          given.get(1),
          "`" + given.get(0) + "` and `" + given.get(1) + "` both give it. Keep one.");
    }
    return table
        .parsed(stem, checked)
        .<Secret>map(Secret.Password::new)
        .or(() -> table.path(stem + "_file").map(Secret.File::new))
        .or(() -> table.parsed(stem + "_env", SecretReader::variable));
  }
}
