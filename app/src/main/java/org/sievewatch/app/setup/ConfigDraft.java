package org.sievewatch.app.setup;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A configuration before it is written. The maps hold the keys of each table, in order.
 *
 * @param smtp empty unless a server was found that no preset names
 */
record ConfigDraft(
    String name,
    Map<String, Object> account,
    Map<String, Object> imap,
    Map<String, Object> smtp,
    Map<String, Object> oauth2) {
  private static final String TOP =
      """
      # sievewatch's configuration. docs/configuration.md explains every key, and
      # `sievewatch doctor` checks this file. Relative paths start at its folder.

      # history = "180d"           # how far back log, why and undo reach
      # on_error = "notify-me"     # a command that reads a problem on its standard input

      """;
  private static final String ACCOUNT =
      """
      # aliases = ["me@example.net"]
      # mailboxes = ["INBOX"]      # the folders to watch
      # first_run = "skip"         # mail that is already there: "skip", "unseen" or "all"
      # discard = "trash"          # "trash", "flag" or "expunge"
      """;
  private static final String SECRETS =
      """
      # A password comes from password_command, password_file, password_env or password.
      """;

  ConfigDraft(String name) {
    this(
        name,
        new LinkedHashMap<>(),
        new LinkedHashMap<>(),
        new LinkedHashMap<>(),
        new LinkedHashMap<>());
  }

  /** A whole configuration. */
  String toml() {
    return TOP + tables();
  }

  /** The name of the account's table, as TOML spells it. */
  String tableName() {
    return "accounts." + (name.matches("[A-Za-z0-9_-]+") ? name : quoted(name));
  }

  /** The account alone, to stand at the end of a configuration. */
  String tables() {
    String table = tableName();
    StringBuilder text = new StringBuilder();
    text.append(table(table, account)).append(ACCOUNT);
    text.append('\n').append(table(table + ".imap", imap));
    text.append(oauth2.isEmpty() ? SECRETS : "\n" + table(table + ".oauth2", oauth2));
    text.append("\n# Only redirect, vacation, reject and notify send mail.\n");
    if (!smtp.isEmpty()) {
      text.append(table(table + ".smtp", smtp));
    } else if (imap.containsKey("host")) {
      text.append("# [").append(table).append(".smtp]\n# host = \"smtp.example.org\"\n");
    } else {
      text.append("# They use the provider's SMTP server, with the secret above.\n");
    }
    return text.toString();
  }

  private static String table(String name, Map<String, Object> keys) {
    StringBuilder text = new StringBuilder("[" + name + "]\n");
    keys.forEach(
        (key, value) ->
            text.append(key)
                .append(" = ")
                .append(value instanceof String string ? quoted(string) : value)
                .append('\n'));
    return text.toString();
  }

  private static String quoted(String text) {
    return "\"" + org.tomlj.Toml.tomlEscape(text) + "\"";
  }
}
