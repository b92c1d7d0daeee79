package org.sievewatch.agent.testing.imap;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/** The commands that search, copy, flag and remove messages. */
final class MessageCommands {
  private static final Set<String> SYSTEM_FLAGS =
      Set.of("\\answered", "\\flagged", "\\deleted", "\\seen", "\\draft");

  private final Session session;
  private final MailAccount account;
  private final Selection selected;
  private final Command command;
  private final Fault.Effect effect;

  MessageCommands(Session session, Command command, Fault.Effect effect) {
    this.session = session;
    this.account = session.account;
    this.selected = session.selected;
    this.command = command;
    this.effect = effect;
  }

  String execute() {
    if (command.name().equals("APPEND")) {
      return append();
    }
    if (selected == null) {
      if (command.changes()) {
        throw Refusal.violation("no folder is open");
      }
      throw Refusal.bad("No mailbox selected.");
    }
    return switch (command.name()) {
      case "UID SEARCH" -> search();
      case "UID FETCH" -> new FetchReplies(session, command.words(1)).send(messages());
      case "UID COPY" -> copy(false);
      case "UID MOVE" -> copy(true);
      case "UID STORE" -> store();
      case "UID EXPUNGE" -> expunge();
      default -> throw Refusal.violation("unknown command");
    };
  }

  /** The messages that the first argument names and that are still there. */
  private List<Long> messages() {
    List<Long> uids = selected.uids(command.text(0));
    if (uids.size() > session.server.messageLimit) {
      throw Refusal.violation(
          "[MESSAGELIMIT " + session.server.messageLimit + "] too many messages");
    }
    boolean vanished = uids.removeIf(uid -> !selected.box.mail.containsKey(uid));
    if (vanished
        && session.has(Quirk.EXPUNGE_ISSUED)
        && command.name().matches("UID (COPY|MOVE)")) {
      throw Refusal.no("[EXPUNGEISSUED] Some of the requested messages no longer exist.");
    }
    return effect == Fault.Effect.HALF ? uids.subList(0, (uids.size() + 1) / 2) : uids;
  }

  private String search() {
    List<Long> uids = selected.uids("1:*");
    Predicate<Mail> wanted = Objects::nonNull;
    for (int i = 0; i < command.arguments().size(); i++) {
      String key = command.text(i).toUpperCase(Locale.ROOT);
      switch (key) {
        case "ALL" -> wanted = wanted.and(mail -> true);
        case "*" -> uids = selected.uids("*");
        case "UID" -> {
          if (session.has(Quirk.NO_SEARCH_WHEN_EMPTY) && selected.size() == 0) {
            throw Refusal.no("no such message");
          }
          uids = selected.uids(command.text(++i));
          if (session.has(Quirk.BLIND_SEARCH) && command.text(i).contains("*")) {
            uids.clear();
          }
        }
        case "UNSEEN" -> wanted = wanted.and(mail -> !mail.flags.contains("\\Seen"));
        case "UNDELETED" -> wanted = wanted.and(mail -> !mail.flags.contains("\\Deleted"));
        case "SINCE", "BEFORE" -> {
          Instant day = Dates.day(command.text(++i));
          wanted = wanted.and(mail -> mail.received().isBefore(day) == key.equals("BEFORE"));
        }
        default -> throw Refusal.violation("unknown search key " + key);
      }
    }
    // Yahoo cuts the search short and still says a plain OK.
    StringBuilder found = new StringBuilder("SEARCH");
    for (long uid :
        uids.subList(Math.max(0, uids.size() - session.server.messageLimit), uids.size())) {
      if (wanted.test(selected.box.mail.get(uid))) {
        found.append(' ').append(uid);
      }
    }
    session.say(found.toString());
    return "done";
  }

  private String copy(boolean move) {
    if (move) {
      session.need("MOVE");
      writable();
    }
    Mailbox to = destination(1);
    List<Long> uids = messages();
    List<Long> order = new ArrayList<>(uids);
    if (session.has(Quirk.COPYUID_WRONG)) {
      Collections.reverse(order);
    }
    List<Long> placed = new ArrayList<>();
    for (long uid : order) {
      placed.add(account.copy(selected.box.mail.get(uid), to));
      boolean sameLabel = to == selected.box && session.has(Quirk.LABELS);
      boolean onlyLabels = session.has(Quirk.ONE_FOLDER) && to.label() && !selected.box.label();
      if (move && effect != Fault.Effect.COPY_ONLY && !sameLabel && !onlyLabels) {
        account.remove(selected.box, uid);
      }
    }
    if (uids.isEmpty() || !namesUids()) {
      return "done";
    }
    String code = "[COPYUID " + to.uidValidity + " " + set(uids) + " " + set(placed) + "] ";
    if (move && !session.has(Quirk.COPYUID_TAGGED)) {
      session.say("OK " + code + "moved");
      return "done";
    }
    return code + "done";
  }

  private String set(List<Long> uids) {
    List<String> parts = new ArrayList<>();
    boolean descending = session.has(Quirk.COPYUID_DESCENDING);
    for (int i = 0; i < uids.size(); i++) {
      int first = i;
      while (!descending && i + 1 < uids.size() && uids.get(i + 1) == uids.get(i) + 1) {
        i++;
      }
      parts.add(
          descending ? 0 : parts.size(), uids.get(first) + (i > first ? ":" + uids.get(i) : ""));
    }
    return String.join(",", parts);
  }

  private String store() {
    writable();
    String mode = command.text(1).toUpperCase(Locale.ROOT);
    if (!mode.matches("[+-]FLAGS(\\.SILENT)?")) {
      throw Refusal.violation("replacing all flags loses those that the user has just set");
    }
    List<String> flags = allowed(command.words(2), selected.box);
    for (long uid : messages()) {
      Mail mail = selected.box.mail.get(uid);
      flags.forEach(mode.startsWith("+") ? mail.flags::add : mail.flags::remove);
      boolean oneMessage = session.has(Quirk.LABELS) || session.has(Quirk.ONE_FOLDER);
      if (oneMessage && mail.flags.remove("\\Deleted")) {
        account.remove(selected.box, uid);
      } else if (!mode.endsWith(".SILENT")) {
        session.say(
            selected.sequenceNumber(uid)
                + " FETCH (UID "
                + uid
                + " "
                + FetchReplies.flags(mail)
                + ")");
      }
    }
    return "done";
  }

  private String expunge() {
    session.need("UIDPLUS");
    writable();
    for (long uid : messages()) {
      if (selected.box.mail.get(uid).flags.contains("\\Deleted")) {
        account.remove(selected.box, uid);
      }
    }
    return "done";
  }

  private String append() {
    Mailbox to = destination(0);
    int last = command.arguments().size() - 1;
    List<String> flags = List.of();
    Instant received = null;
    for (int i = 1; i < last; i++) {
      if (command.arguments().get(i) instanceof String date) {
        received = session.has(Quirk.REDATES_APPEND) ? null : Dates.time(date);
      } else {
        flags = allowed(command.words(i), to);
      }
    }
    Mail mail = account.newMail(session.server.onAppend.apply(command.text(last)), received, flags);
    if (session.has(Quirk.MERGES_APPEND)) {
      String id = mail.field("Message-ID");
      mail =
          account.mail(MailAccount.ALL_MAIL).stream()
              .filter(old -> old.field("Message-ID").equals(id))
              .findAny()
              .orElse(mail);
    }
    String bridgeId = mail.field("X-Pm-Gluon-Id");
    if (session.has(Quirk.ONE_FOLDER) && !bridgeId.isEmpty()) {
      mail =
          account.folders.values().stream()
              .flatMap(box -> box.mail.values().stream())
              .filter(old -> old.field("X-Pm-Gluon-Id").equals(bridgeId))
              .findAny()
              .orElse(mail);
    }
    long uid = account.place(mail, to);
    return (namesUids() ? "[APPENDUID " + to.uidValidity + " " + uid + "] " : "") + "done";
  }

  private List<String> allowed(List<String> flags, Mailbox box) {
    if (session.has(Quirk.FEW_KEYWORDS)) {
      Set<String> keywords = box.keywords();
      flags.stream().filter(flag -> !flag.startsWith("\\")).forEach(keywords::add);
      if (keywords.size() > 2) {
        throw Refusal.no("Too many user flags in mailbox");
      }
    }
    for (String flag : flags) {
      boolean keyword = flag.matches("[!-~&&[^(){%*\"\\\\\\]]]+");
      boolean kept = !session.has(Quirk.NO_KEYWORDS) || flag.equalsIgnoreCase("$MDNSent");
      if (keyword ? !kept : !SYSTEM_FLAGS.contains(flag.toLowerCase(Locale.ROOT))) {
        throw Refusal.violation("PERMANENTFLAGS does not allow " + flag);
      }
    }
    return flags;
  }

  private Mailbox destination(int index) {
    Mailbox to = account.find(command.folder(index));
    if (to == null || to.attributes.contains("\\Noselect")) {
      throw Refusal.no("[TRYCREATE] No such mailbox");
    }
    return to;
  }

  private boolean namesUids() {
    return !session.has(Quirk.NO_UIDPLUS) && !session.has(Quirk.NO_COPYUID);
  }

  private void writable() {
    if (selected.readOnly) {
      throw Refusal.violation("the folder was opened with EXAMINE");
    }
  }
}
