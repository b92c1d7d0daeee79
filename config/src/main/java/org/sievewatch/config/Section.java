package org.sievewatch.config;

import java.util.List;
import java.util.Map;

/** The kinds of table in a configuration, and the keys of each. */
enum Section {
  TOP(
      "at the top of the file, before the first [table]",
      "state history on_error metrics defaults accounts"),
  ACCOUNT(
      "under [accounts.NAME]",
      "address provider aliases script global_scripts mailboxes first_run discard trash"
          + " envelope_to_header spam_header virus_header lists max_new_folders idle poll overdue"
          + " timeout schedule imap smtp oauth2 sweeps"),
  IMAP(
      "under [accounts.NAME.imap]",
      "host port security user auth password password_env password_file password_command ca_file"
          + " fingerprint compress"),
  SMTP(
      "under [accounts.NAME.smtp]",
      "host port security user auth password password_env password_file password_command ca_file"
          + " fingerprint redirect max_per_hour"),
  OAUTH2(
      "under [accounts.NAME.oauth2]",
      "client_id client_secret tenant authorize_url token_url device_url scopes token_command"),
  SWEEP("under [[accounts.NAME.sweeps]]", "schedule mailbox before script discard");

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

  /** The key of this section that was most likely meant. */
  String nearest(String unknown) {
    String usual = OTHER_PROGRAMS_WORDS.get(unknown);
    return usual != null && keys.contains(usual) ? usual : Spelling.nearest(unknown, keys);
  }

  /** What to do about a key that this section lacks. */
  String advice(String unknown) {
    String nearest = nearest(unknown);
    for (Section other : values()) {
      if (other.keys.contains(unknown)) {
        return "It belongs " + other.place + "; the nearest key here is `" + nearest + "`.";
      }
    }
    return "Did you mean `" + nearest + "`?";
  }
}
