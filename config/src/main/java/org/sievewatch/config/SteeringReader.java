package org.sievewatch.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads an account's learned lists, triggers and snooze folder. */
final class SteeringReader {
  private static final String SENDERS = "senders_in";
  private static final String RECIPIENTS = "recipients_in";

  private SteeringReader() {}

  static Steering read(ConfigTable account, ConfigTable lists) {
    return new Steering(
        learned(lists),
        triggers(account),
        account.parsed("snooze_folder", SteeringReader::snoozeFolder));
  }

  private static List<Steering.LearnedList> learned(ConfigTable lists) {
    List<Steering.LearnedList> learned = new ArrayList<>();
    for (String name : lists.keys()) {
      if (!lists.isTable(name)) {
        continue;
      }
      ConfigTable table = lists.deciding(List.of(name)).table(name).check(Section.LEARNED_LIST);
      table.require(
          List.of(SENDERS, RECIPIENTS),
          "the list `"
              + name
              + "` names no folder. Write "
              + name
              + " = { senders_in = \"Blocked\" }, or a file's name in quotes.");
      boolean senders = table.has(SENDERS);
      if (senders && table.has(RECIPIENTS)) {
        table.fault(
            RECIPIENTS,
            "a list learns either `senders_in` or `recipients_in`. Make two lists of it.");
      }
      if (lists.keys().stream().filter(name::equalsIgnoreCase).count() > 1) {
        lists.fault(
            name, "another list's name differs from `" + name + "` only in case. Rename one.");
      }
      Steering.Learns learns = senders ? Steering.Learns.SENDERS : Steering.Learns.RECIPIENTS;
      table
          .parsed(senders ? SENDERS : RECIPIENTS, SteeringReader::oneFolder)
          .ifPresent(folder -> learned.add(new Steering.LearnedList(name, learns, folder)));
    }
    Map<String, String> byFolder = new HashMap<>();
    for (Steering.LearnedList list : learned) {
      String other =
          list.learns() == Steering.Learns.SENDERS
              ? byFolder.putIfAbsent(list.folder(), list.name())
              : null;
      if (other != null) {
        lists.fault(
            list.name(),
            "`"
                + other
                + "` learns the senders in "
                + list.folder()
                + " already, and a sender is on one such list at most. Remove one.");
      }
    }
    return learned;
  }

  private static List<Steering.Trigger> triggers(ConfigTable account) {
    List<Steering.Trigger> triggers = new ArrayList<>();
    for (ConfigTable table : account.tables("triggers")) {
      table.check(Section.TRIGGER);
      table.require(List.of("mailbox"), "this trigger has no mailbox. Add mailbox = \"Snooze/*\".");
      table.require(
          List.of("script"), "this trigger has no script. Add script = \"snooze.sieve\".");
      triggers.add(
          new Steering.Trigger(
              table.parsed("mailbox", AccountReader::mailbox).orElse(""),
              table.parsed("from", AccountReader::mailbox),
              table.path("script").orElse(table.source().folder())));
    }
    return triggers;
  }

  private static String oneFolder(String name) {
    if (name.contains("*")) {
      throw new IllegalArgumentException("name one folder; a pattern is not allowed here.");
    }
    return AccountReader.mailbox(name);
  }

  private static String snoozeFolder(String name) {
    if (oneFolder(name).equals("INBOX")) {
      throw new IllegalArgumentException(
          "snoozed mail cannot wait in INBOX. Name another folder, such as \"Later\".");
    }
    return name;
  }
}
