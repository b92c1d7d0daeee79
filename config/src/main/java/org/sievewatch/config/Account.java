package org.sievewatch.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One account, with {@code [defaults]}, its provider's preset and the built-in defaults applied.
 * Paths are absolute.
 *
 * @param provider {@link Preset#NONE} if it is not a known one
 * @param trash only what the user set; the provider's usual name is in its quirks
 * @param envelopeToHeader the user's, else the provider's
 * @param lists the lists that are files, by the name that follows {@code :addrbook:}
 * @param maxNewFolders a day's limit on new folders whose names a script builds at run time
 * @param folderPoll how often the folders with no connection of their own are looked at
 * @param maxConnections how many connections the daemon may have open at once
 * @param smtp empty if neither the file nor the preset names a server
 */
public record Account(
    String name,
    String address,
    Preset provider,
    List<String> aliases,
    Path script,
    Optional<Path> globalScripts,
    List<String> mailboxes,
    FirstRun firstRun,
    Discard discard,
    Optional<String> trash,
    Optional<String> envelopeToHeader,
    Optional<String> spamHeader,
    Optional<String> virusHeader,
    Map<String, Path> lists,
    int maxNewFolders,
    boolean idle,
    Duration poll,
    Duration folderPoll,
    int maxConnections,
    Duration overdue,
    Duration timeout,
    Optional<Schedule> schedule,
    Server imap,
    Optional<Smtp> smtp,
    List<Sweep> sweeps,
    Steering steering,
    Outlets outlets,
    ScriptEditing editing) {
  /** What to filter of the mail that is there when a mailbox is first seen. */
  public enum FirstRun {
    SKIP,
    UNSEEN,
    ALL
  }

  /** What {@code discard} does to a message. */
  public enum Discard {
    TRASH,
    FLAG,
    EXPUNGE
  }

  public Account {
    aliases = List.copyOf(aliases);
    mailboxes = List.copyOf(mailboxes);
    lists = Map.copyOf(lists);
    sweeps = List.copyOf(sweeps);
  }

  public Preset.Quirks quirks() {
    return provider.quirks();
  }

  Account with(Outlets other) {
    return new Account(
        name,
        address,
        provider,
        aliases,
        script,
        globalScripts,
        mailboxes,
        firstRun,
        discard,
        trash,
        envelopeToHeader,
        spamHeader,
        virusHeader,
        lists,
        maxNewFolders,
        idle,
        poll,
        folderPoll,
        maxConnections,
        overdue,
        timeout,
        schedule,
        imap,
        smtp,
        sweeps,
        steering,
        other,
        editing);
  }
}
