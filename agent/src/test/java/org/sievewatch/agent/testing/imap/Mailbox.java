package org.sievewatch.agent.testing.imap;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** One folder. The account's lock guards it. */
final class Mailbox {
  final NavigableMap<Long, Mail> mail = new TreeMap<>();
  final Set<String> attributes = new TreeSet<>();
  final long id;
  final String name;
  long uidValidity;
  long uidNext = 1;
  boolean subscribed;
  boolean deleted;

  Mailbox(String name, long id) {
    this.name = name;
    this.id = id;
    this.uidValidity = id;
  }

  long add(Mail message) {
    mail.put(uidNext, message);
    return uidNext++;
  }

  /** 0 if it is not here. */
  long uidOf(Mail message) {
    for (Map.Entry<Long, Mail> held : mail.entrySet()) {
      if (held.getValue() == message) {
        return held.getKey();
      }
    }
    return 0;
  }

  boolean bin() {
    return attributes.contains("\\Trash") || attributes.contains("\\Junk");
  }

  /** At Proton. */
  boolean label() {
    return name.startsWith("Labels/");
  }

  /** The keywords that its mail has. */
  Set<String> keywords() {
    Set<String> keywords = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    mail.values().forEach(each -> keywords.addAll(each.flags));
    keywords.removeIf(flag -> flag.startsWith("\\"));
    return keywords;
  }
}
