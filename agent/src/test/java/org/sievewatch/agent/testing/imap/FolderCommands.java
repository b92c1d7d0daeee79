package org.sievewatch.agent.testing.imap;

import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * The commands that list, open and create folders. Any that no client of ours needs is a violation.
 */
final class FolderCommands {
  private static final String SYSTEM_FLAGS = "\\Answered \\Flagged \\Deleted \\Seen \\Draft";

  private final Session session;
  private final MailAccount account;
  private final Command command;
  private final String separator;

  FolderCommands(Session session, Command command) {
    this.session = session;
    this.account = session.account;
    this.command = command;
    separator = session.has(Quirk.INBOX_PREFIX) ? "." : "/";
  }

  String execute() {
    switch (command.name()) {
      case "SELECT", "EXAMINE" -> {
        return select(command.name().equals("EXAMINE"));
      }
      case "NAMESPACE" -> {
        session.need("NAMESPACE");
        String prefix = session.has(Quirk.INBOX_PREFIX) ? "INBOX." : "";
        session.say("NAMESPACE ((\"" + prefix + "\" \"" + separator + "\")) NIL NIL");
      }
      case "LIST" -> list();
      case "STATUS" -> status();
      case "CREATE" -> create(command.folder(0));
      case "SUBSCRIBE" -> existing().subscribed = true;
      case "GETMETADATA" -> metadata();
      case "CLOSE" -> {
        if (session.selected == null || !session.selected.readOnly) {
          throw Refusal.violation("CLOSE expunges what the user has marked");
        }
        session.selected = null;
      }
      default -> throw Refusal.violation("forbidden, or not advertised");
    }
    return "done";
  }

  private String select(boolean readOnly) {
    session.selected = null;
    if (session.has(Quirk.ID_BEFORE_SELECT) && !session.identified) {
      throw Refusal.no("SELECT Unsafe Login. Please contact support for help");
    }
    Mailbox box = existing();
    session.selected = new Selection(box, readOnly, session.server.window);
    String permanent = SYSTEM_FLAGS + (session.has(Quirk.NO_KEYWORDS) ? " $MDNSent" : " \\*");
    if (session.has(Quirk.FEW_KEYWORDS)) {
      permanent = String.join(" ", permanent, String.join(" ", box.keywords())).strip();
    }
    session.say("FLAGS (" + SYSTEM_FLAGS + ")");
    session.say("OK [PERMANENTFLAGS (" + (readOnly ? "" : permanent) + ")] flags");
    session.say(session.selected.size() + " EXISTS");
    session.say("0 RECENT");
    session.say("OK [UIDVALIDITY " + box.uidValidity + "] valid");
    if (!session.has(Quirk.NO_UIDNEXT)) {
      session.say("OK [UIDNEXT " + box.uidNext + "] next");
    }
    if (session.has(Quirk.OBJECTID)) {
      session.say("OK [MAILBOXID (F" + box.id + ")] id");
    }
    return readOnly ? "[READ-ONLY] done" : "[READ-WRITE] done";
  }

  private void list() {
    if (command.arguments().size() > 2) {
      session.need("SPECIAL-USE");
    }
    if (command.text(1).isEmpty()) {
      session.say("LIST (\\Noselect) \"" + separator + "\" \"\"");
      return;
    }
    String pattern =
        Pattern.quote(command.folder(0) + command.folder(1))
            .replace("*", "\\E.*\\Q")
            .replace("%", "\\E[^" + separator + "]*\\Q");
    for (Mailbox box : account.folders.values()) {
      if (box.name.matches(pattern)) {
        String attributes =
            session.has(Quirk.NO_SPECIAL_USE) ? "" : String.join(" ", box.attributes);
        session.say(
            "LIST (" + attributes + ") \"" + separator + "\" " + FolderNames.quoted(box.name));
      }
    }
  }

  private void status() {
    Mailbox box = existing();
    StringJoiner items = new StringJoiner(" ");
    for (String item : command.words(1)) {
      switch (item) {
        case "MESSAGES" -> items.add("MESSAGES " + box.mail.size());
        case "UIDVALIDITY" -> items.add("UIDVALIDITY " + box.uidValidity);
        case "UIDNEXT" -> {
          if (!session.has(Quirk.NO_UIDNEXT)) {
            items.add("UIDNEXT " + box.uidNext);
          }
        }
        case "MAILBOXID" -> {
          session.need("OBJECTID");
          // Cyrus 3.6 garbles it beside UIDNEXT.
          items.add("MAILBOXID (F" + (command.words(1).contains("UIDNEXT") ? 0 : box.id) + ")");
        }
        default -> throw Refusal.violation("unknown item " + item);
      }
    }
    session.say("STATUS " + FolderNames.quoted(box.name) + " (" + items + ")");
  }

  private void create(String name) {
    if (account.find(name) != null) {
      throw Refusal.no("[ALREADYEXISTS] Mailbox already exists");
    }
    if (name.isEmpty() || name.chars().anyMatch(Character::isISOControl)) {
      throw Refusal.violation("not a name for a folder");
    }
    if (session.has(Quirk.INBOX_PREFIX) && (!name.startsWith("INBOX.") || name.contains("/"))) {
      throw Refusal.no("[CANNOT] Invalid mailbox name");
    }
    if (session.has(Quirk.FIXED_ROOTS) && !name.matches("(Folders|Labels)/.+")) {
      throw Refusal.no("operation not allowed");
    }
    for (int end = name.indexOf(separator); end > 0; end = name.indexOf(separator, end + 1)) {
      account.create(name.substring(0, end));
    }
    account.create(name);
  }

  private void metadata() {
    session.need("METADATA");
    int at = command.arguments().size() - 2;
    String folder = command.folder(at);
    if (!folder.isEmpty() && account.find(folder) == null) {
      throw Refusal.no("[NONEXISTENT] No such mailbox");
    }
    for (String entry : command.words(at + 1)) {
      String value = account.annotations.get(List.of(folder, entry));
      String sent = value == null ? "NIL" : "{" + value.length() + "}\r\n" + value;
      session.say("METADATA " + FolderNames.quoted(folder) + " (" + entry + " " + sent + ")");
    }
  }

  private Mailbox existing() {
    Mailbox box = account.find(command.folder(0));
    if (box == null || box.attributes.contains("\\Noselect")) {
      throw Refusal.no("[NONEXISTENT] No such mailbox");
    }
    return box;
  }
}
