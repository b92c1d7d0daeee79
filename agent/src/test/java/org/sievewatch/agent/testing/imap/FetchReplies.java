package org.sievewatch.agent.testing.imap;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers one UID FETCH. */
final class FetchReplies {
  private static final Pattern SECTION =
      Pattern.compile(
          "BODY\\.PEEK\\[(|TEXT|HEADER|HEADER\\.FIELDS \\((.+)\\))](?:<(\\d+)\\.(\\d+)>)?");

  private final Session session;
  private final Mailbox box;
  private final List<String> items = new ArrayList<>();

  FetchReplies(Session session, List<String> asked) {
    this.session = session;
    box = session.selected.box;
    asked.forEach(item -> items.add(item.toUpperCase(Locale.ROOT)));
    items.remove("UID");
    items.add(0, "UID");
  }

  static String flags(Mail mail) {
    return "FLAGS (" + String.join(" ", mail.flags) + ")";
  }

  String send(List<Long> uids) {
    if (troubled(uids, Mail.Trouble.SPOILS_FETCH)) {
      throw Refusal.no("[SERVERBUG] Internal error occurred");
    }
    for (long uid : uids) {
      Mail mail = box.mail.get(uid);
      if (mail.trouble != Mail.Trouble.UNAVAILABLE && mail.trouble != Mail.Trouble.NO_DATA) {
        send(uid, mail);
      }
    }
    if (troubled(uids, Mail.Trouble.UNAVAILABLE)) {
      throw Refusal.no("[UNAVAILABLE] UID FETCH Server error while fetching messages");
    }
    return "done";
  }

  private void send(long uid, Mail mail) {
    String start = session.selected.sequenceNumber(uid) + " FETCH (";
    List<String> data = new ArrayList<>();
    items.forEach(item -> data.add(item(item, uid, mail)));
    if (mail.trouble == Mail.Trouble.STRANGE_ITEM) {
      data.add(1, "X-STRANGE (1 \"two\" (NIL))");
    }
    if (session.has(Quirk.SPLIT_FETCH)) {
      data.forEach(item -> session.say(start + item + ")"));
    } else {
      session.say(start + String.join(" ", data) + ")");
    }
    Map.Entry<Long, Mail> first = box.mail.firstEntry();
    if (session.has(Quirk.UNSOLICITED_FETCH)
        && session.selected.sequenceNumber(first.getKey()) == 1) {
      session.say("1 FETCH (" + flags(first.getValue()) + " UID " + first.getKey() + ")");
      session.say(start + flags(mail) + ")");
    }
  }

  private boolean troubled(List<Long> uids, Mail.Trouble trouble) {
    return uids.stream().anyMatch(uid -> box.mail.get(uid).trouble == trouble);
  }

  private String item(String item, long uid, Mail mail) {
    return switch (item) {
      case "UID" -> "UID " + uid;
      case "FLAGS" -> flags(mail);
      case "INTERNALDATE" ->
          "INTERNALDATE \""
              + (mail.trouble == Mail.Trouble.BAD_DATE
                  ? "yesterday"
                  : Dates.format(mail.received()))
              + '"';
      case "RFC822.SIZE" ->
          "RFC822.SIZE "
              + (mail.octets().length() + (session.has(Quirk.INEXACT_SIZE) ? box.id % 97 - 60 : 0));
      // This is true of plain text. For any other message it is a wrong map, which must do no harm.
      case "BODYSTRUCTURE" ->
          "BODYSTRUCTURE (\"TEXT\" \"PLAIN\" NIL NIL NIL \"7BIT\" %d 1)"
              .formatted(mail.octets().length() - mail.header().length());
      case "X-GM-MSGID" -> {
        session.need("X-GM-EXT-1");
        yield "X-GM-MSGID " + (1_278_455_344_230_000_000L + mail.id);
      }
      case "EMAILID" -> {
        session.need("OBJECTID");
        yield "EMAILID (M" + mail.id + ")";
      }
      default -> section(item, mail);
    };
  }

  private String section(String item, Mail mail) {
    Matcher asked = SECTION.matcher(item);
    if (!asked.matches()) {
      throw Refusal.violation(item + " is unknown, or would set \\Seen");
    }
    String name =
        "BODY[" + asked.group(1) + "]" + (asked.group(3) == null ? "" : "<" + asked.group(3) + ">");
    if (mail.trouble == Mail.Trouble.NO_BODY && !asked.group(1).startsWith("HEADER")) {
      return name + " NIL";
    }
    String octets =
        switch (asked.group(1)) {
          case "" -> mail.octets();
          case "HEADER" -> mail.header();
          case "TEXT" -> mail.octets().substring(mail.header().length());
          default -> fields(mail, List.of(asked.group(2).replace("\"", "").split(" ")));
        };
    if (asked.group(3) != null) {
      long from = Math.min(Long.parseLong(asked.group(3)), octets.length());
      octets =
          octets.substring(
              (int) from, (int) Math.min(from + Long.parseLong(asked.group(4)), octets.length()));
    }
    session.server.fetched.addAndGet(octets.length());
    return name + " {" + octets.length() + "}\r\n" + octets;
  }

  private String fields(Mail mail, List<String> names) {
    StringBuilder picked = new StringBuilder();
    for (String field : mail.fields()) {
      String name =
          field.substring(0, Math.max(0, field.indexOf(':'))).strip().toUpperCase(Locale.ROOT);
      boolean omitted =
          session.has(Quirk.INCOMPLETE_HEADER_FIELDS) && name.equals("LIST-UNSUBSCRIBE");
      if (names.contains(name) && !omitted) {
        picked.append(field).append("\r\n");
      }
    }
    return picked + "\r\n";
  }
}
