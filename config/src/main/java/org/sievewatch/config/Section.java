package org.sievewatch.config;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of table in a configuration, and the keys of each. */
enum Section {
  TOP(
      "at the top of the file, before the first [table]",
      "state history on_error metrics listen defaults accounts"),
  ACCOUNT(
      "under [accounts.NAME]",
      "address provider aliases script global_scripts mailboxes first_run discard trash"
          + " envelope_to_header spam_header virus_header lists max_new_folders idle poll folder_poll overdue"
          + " timeout schedule imap smtp oauth2 sweeps triggers snooze_folder"
          + " files_into programs webhooks directories managesieve managesieve_password_file"),
  IMAP(
      "under [accounts.NAME.imap]",
      "host port security user auth password password_env password_file password_command ca_file"
          + " fingerprint compress max_connections"),
  SMTP(
      "under [accounts.NAME.smtp]",
      "host port security user auth password password_env password_file password_command ca_file"
          + " fingerprint redirect max_per_hour"),
  OAUTH2(
      "under [accounts.NAME.oauth2]",
      "client_id client_secret tenant authorize_url token_url device_url scopes token_command"),
  SWEEP("under [[accounts.NAME.sweeps]]", "schedule mailbox before script discard"),
  TRIGGER("under [[accounts.NAME.triggers]]", "mailbox from script"),
  LISTEN("under [listen]", "console managesieve cert_file key_file"),
  PROGRAM("in a program under [accounts.NAME.programs]", "command timeout in_preview"),
  WEBHOOK(
      "under [accounts.NAME.webhooks.NAME]",
      "kind url url_file url_env token_file token_env allow_http max_per_hour"),
  LEARNED_LIST("in a list under [accounts.NAME.lists]", "senders_in recipients_in");

  private static final Map<String, String> OTHER_PROGRAMS_WORDS =
      Map.of(
          "server",
          "host",
          "hostname",
          "host",
          "username",
          "user",
          "login",
          "user",
          "ssl",
          "security",
          "tls",
          "security",
          "email",
          "address",
          "folders",
          "mailboxes",
          "folder",
          "mailbox",
          "interval",
          "poll");

  private final String place;

  @SuppressWarnings("ImmutableEnumChecker") // List.of
  private final List<String> keys;

  Section(String place, String keys) {
    this.place = place;
    this.keys = List.of(keys.split(" ", -1));
  }

  List<String> keys() {
    return keys;
  }

  /** The key of this section that was probably meant. */
  Optional<String> meant(String unknown) {
    return Optional.ofNullable(OTHER_PROGRAMS_WORDS.get(unknown))
        .filter(keys::contains)
        .or(
            () ->
                Optional.of(KeySpelling.nearest(unknown, keys))
                    .filter(key -> KeySpelling.isSlip(unknown, key)));
  }

  /** What to do about a key that this section lacks. */
  String advice(String unknown) {
    Optional<String> meant = meant(unknown);
    if (meant.isPresent()) {
      return "Did you mean `" + meant.get() + "`?";
    }
    String nearest = "The nearest key here is `" + KeySpelling.nearest(unknown, keys) + "`.";
    return Stream.of(values())
        .flatMap(
            other ->
                other
                    .meant(unknown)
                    .map(key -> "`" + key + "` belongs " + other.place + ". " + nearest)
                    .stream())
        .findFirst()
        .orElse(nearest + " They are all in docs/configuration.md.");
  }
}
