package org.sievewatch.agent.testing.imap;

import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The folders of the server's one account, and what its owner can do to them with another client.
 * Folders go by the server's own names, and messages by their subjects.
 */
public final class MailAccount implements Owner {
  public static final String ALL_MAIL = "[Gmail]/All Mail";

  final Map<String, Mailbox> folders = new LinkedHashMap<>();
  final Map<List<String>, String> annotations = new HashMap<>();
  private final Set<Quirk> quirks;
  private final Clock clock;
  private final Runnable changed;
  private long lastId = 1000;

  MailAccount(Set<Quirk> quirks, Clock clock, Runnable changed) {
    this.quirks = quirks;
    this.clock = clock;
    this.changed = changed;
    create("INBOX");
    if (labels()) {
      create("[Gmail]", "\\Noselect");
      create(ALL_MAIL, "\\All");
      create("[Gmail]/Bin", "\\Trash");
      create("[Gmail]/Spam", "\\Junk");
    }
  }

  @Override
  public synchronized void create(String folder, String... attributes) {
    if (find(folder) == null) {
      folders.put(folder, new Mailbox(folder, ++lastId));
    }
    find(folder).attributes.addAll(List.of(attributes));
  }

  /** Delivers {@link Mail#text} to INBOX, now. */
  public Mail deliver(String subject) {
    return deliver("INBOX", Mail.text(subject));
  }

  public Mail deliver(String folder, String octets, String... flags) {
    return deliver(folder, octets, clock.instant(), flags);
  }

  @Override
  public synchronized Mail deliver(
      String folder, String octets, Instant received, String... flags) {
    create(folder);
    Mail mail = newMail(octets, received, List.of(flags));
    place(mail, find(folder));
    changed.run();
    return mail;
  }

  @Override
  public synchronized void drag(String from, String subject, String to) {
    long uid = uid(from, subject);
    copy(from, subject, to);
    remove(folder(from), uid);
    changed.run();
  }

  @Override
  public synchronized void copy(String from, String subject, String to) {
    create(to);
    copy(mail(from, subject), find(to));
    changed.run();
  }

  @Override
  public synchronized void delete(String folder, String subject) {
    remove(folder(folder), uid(folder, subject));
    changed.run();
  }

  public synchronized void flag(String folder, String subject, String... flags) {
    mail(folder, subject).flags.addAll(List.of(flags));
  }

  public synchronized void rename(String folder, String to) {
    Mailbox old = folder(folder);
    deleteFolder(folder);
    create(to);
    Mailbox renamed = find(to);
    renamed.mail.putAll(old.mail);
    renamed.attributes.addAll(old.attributes);
    renamed.uidValidity = old.uidValidity;
    renamed.uidNext = old.uidNext;
  }

  public synchronized void deleteFolder(String folder) {
    folders.remove(folder(folder).name).deleted = true;
    changed.run();
  }

  /** Gives the folder a new UIDVALIDITY, and numbers its mail from 1. */
  public synchronized void renumber(String folder) {
    lowerUidNext(folder);
    folder(folder).uidValidity = ++lastId;
    changed.run();
  }

  /** Numbers the folder's mail from 1 under the same UIDVALIDITY, as GMX has done. */
  public synchronized void lowerUidNext(String folder) {
    Mailbox box = folder(folder);
    List<Mail> held = List.copyOf(box.mail.values());
    box.mail.clear();
    box.uidNext = 1;
    held.forEach(box::add);
  }

  /** Leaves a gap in the folder's UIDs. */
  public synchronized void skipUids(String folder, long count) {
    folder(folder).uidNext += count;
  }

  /** Sets METADATA of a folder, or with "" of the server. */
  public synchronized void annotate(String folder, String entry, String value) {
    annotations.put(List.of(folder, entry), value);
  }

  @Override
  public synchronized List<String> folders() {
    return List.copyOf(folders.keySet());
  }

  @Override
  public synchronized boolean subscribed(String folder) {
    return folder(folder).subscribed;
  }

  public synchronized String mailboxId(String folder) {
    return "F" + folder(folder).id;
  }

  @Override
  public synchronized List<Mail> mail(String folder) {
    return find(folder) == null ? List.of() : List.copyOf(find(folder).mail.values());
  }

  public synchronized Mail mail(String folder, String subject) {
    return folder(folder).mail.get(uid(folder, subject));
  }

  public List<String> subjects(String folder) {
    return mail(folder).stream().map(Mail::subject).toList();
  }

  /** Of the first with this subject that is not marked deleted. */
  public synchronized long uid(String folder, String subject) {
    for (Map.Entry<Long, Mail> held : folder(folder).mail.entrySet()) {
      if (held.getValue().subject().equals(subject)
          && !held.getValue().flags.contains("\\Deleted")) {
        return held.getKey();
      }
    }
    throw new AssertionError("no message \"" + subject + "\" in " + folder + ": " + contents());
  }

  /** Every message as {@code folder: subject flags}, sorted. */
  public synchronized List<String> contents() {
    List<String> lines = new ArrayList<>();
    folders.forEach(
        (name, box) -> box.mail.values().forEach(mail -> lines.add(name + ": " + mail)));
    Collections.sort(lines);
    return lines;
  }

  Mailbox find(String name) {
    Mailbox exact = folders.get(name.equalsIgnoreCase("INBOX") ? "INBOX" : name);
    if (exact != null || !quirks.contains(Quirk.IGNORES_CASE)) {
      return exact;
    }
    return folders.values().stream()
        .filter(box -> box.name.equalsIgnoreCase(name))
        .findAny()
        .orElse(null);
  }

  Mail newMail(String octets, Instant received, List<String> flags) {
    Instant at = received == null ? clock.instant() : received;
    return new Mail(++lastId, octets, at.truncatedTo(ChronoUnit.SECONDS), flags);
  }

  /** Copies a message, or labels it, and returns its UID in that folder. */
  long copy(Mail mail, Mailbox to) {
    String added = quirks.contains(Quirk.RESIZES_COPIES) ? "X-UID: " + to.uidNext + "\r\n" : "";
    Mail copy = new Mail(mail.id, added + mail.octets(), mail.received(), mail.flags);
    return place(labels() || quirks.contains(Quirk.ONE_FOLDER) ? mail : copy, to);
  }

  long place(Mail mail, Mailbox to) {
    if (quirks.contains(Quirk.ONE_FOLDER)) {
      folders.values().stream()
          .filter(other -> other != to && !to.label() && !other.label())
          .forEach(other -> other.mail.values().remove(mail));
      return to.uidOf(mail) == 0 ? to.add(mail) : to.uidOf(mail);
    }
    if (!labels()) {
      return to.add(mail);
    }
    for (Mailbox other : folders.values()) {
      if (other != to && (to.bin() || other.bin())) {
        other.mail.values().remove(mail);
      }
    }
    if (!to.bin() && find(ALL_MAIL).uidOf(mail) == 0) {
      find(ALL_MAIL).add(mail);
    }
    long uid = to.uidOf(mail);
    return uid == 0 ? to.add(mail) : uid;
  }

  void remove(Mailbox from, long uid) {
    if (!from.attributes.contains("\\All")) {
      from.mail.remove(uid);
    }
  }

  private boolean labels() {
    return quirks.contains(Quirk.LABELS);
  }

  private Mailbox folder(String name) {
    return Objects.requireNonNull(find(name), () -> "no folder " + name + " in " + folders());
  }
}
