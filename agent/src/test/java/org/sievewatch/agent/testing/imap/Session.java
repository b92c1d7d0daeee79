package org.sievewatch.agent.testing.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.List;

/** A connection's protocol state, and the commands that concern neither folders nor messages. */
final class Session {
  final ScriptedImap server;
  final MailAccount account;
  final StringBuilder untagged = new StringBuilder();
  Selection selected;
  boolean identified;
  boolean ended;
  private boolean loggedIn;

  Session(ScriptedImap server) {
    this.server = server;
    this.account = server.account();
  }

  String capabilities() {
    StringBuilder names = new StringBuilder("IMAP4rev1 ID");
    names.append(has(Quirk.NO_LITERAL_PLUS) ? "" : " LITERAL+");
    if (!loggedIn) {
      return names + (has(Quirk.NO_SASL) ? "" : " SASL-IR AUTH=PLAIN AUTH=XOAUTH2");
    }
    return names
        .append(has(Quirk.NO_IDLE) ? "" : " IDLE")
        .append(has(Quirk.NO_MOVE) ? "" : " MOVE")
        .append(has(Quirk.NO_UIDPLUS) ? "" : " UIDPLUS")
        .append(has(Quirk.NO_NAMESPACE) ? "" : " NAMESPACE")
        .append(has(Quirk.NO_SPECIAL_USE) || has(Quirk.UNNAMED_SPECIAL_USE) ? "" : " SPECIAL-USE")
        .append(has(Quirk.OBJECTID) ? " OBJECTID" : "")
        .append(has(Quirk.METADATA) ? " METADATA" : "")
        .append(has(Quirk.LABELS) ? " X-GM-EXT-1" : "")
        .append(
            server.messageLimit == Integer.MAX_VALUE ? "" : " MESSAGELIMIT=" + server.messageLimit)
        .toString();
  }

  /** Carries a command out and returns all its replies. The caller holds the account's lock. */
  String execute(Command command, Fault.Effect effect) {
    if (folderGone()) {
      ended = true;
      return "* BYE the selected folder is gone\r\n";
    }
    untagged.setLength(0);
    String result;
    try {
      result = "OK " + dispatch(command, effect);
    } catch (Refusal refusal) {
      result = refusal.getMessage();
      if (refusal.violation) {
        server.violated(command.line() + " -> " + result);
      }
    }
    return untagged + (ended ? "" : news()) + command.tag() + " " + result + "\r\n";
  }

  /** RFC 3501 §6.3.1: a SELECT that fails leaves no folder open. */
  void skipped(Command command) {
    if (command.name().equals("SELECT") || command.name().equals("EXAMINE")) {
      selected = null;
    }
  }

  String news() {
    return selected == null ? "" : selected.news();
  }

  boolean folderGone() {
    return selected != null && selected.gone();
  }

  boolean canIdle() {
    return selected != null && !has(Quirk.NO_IDLE);
  }

  boolean has(Quirk quirk) {
    return server.has(quirk);
  }

  void say(String line) {
    untagged.append("* ").append(line).append("\r\n");
  }

  void need(String capability) {
    if (!List.of(capabilities().split(" ")).contains(capability)) {
      throw Refusal.violation(capability + " is not advertised");
    }
  }

  private String dispatch(Command command, Fault.Effect effect) {
    switch (command.name()) {
      case "CAPABILITY" -> say("CAPABILITY " + capabilities());
      case "NOOP", "DONE" -> untagged.append(news());
      case "ID" -> {
        identified = loggedIn;
        say("ID (\"name\" \"scripted\")");
      }
      case "LOGOUT" -> {
        say("BYE see you");
        ended = true;
      }
      case "LOGIN" -> {
        return login(command.text(1));
      }
      case "AUTHENTICATE" -> {
        need("AUTH=" + command.text(0));
        String[] parts =
            new String(Base64.getDecoder().decode(command.text(1)), ISO_8859_1).split("[\0\1]");
        return login(parts[parts.length - 1].replaceFirst("^auth=Bearer ", ""));
      }
      default -> {
        if (!loggedIn) {
          throw Refusal.violation("not logged in");
        }
        return command.name().startsWith("UID ") || command.name().equals("APPEND")
            ? new MessageCommands(this, command, effect).execute()
            : new FolderCommands(this, command).execute();
      }
    }
    return "done";
  }

  private String login(String secret) {
    if (!new String(secret.getBytes(ISO_8859_1), UTF_8).equals(server.secret)) {
      throw Refusal.no("[AUTHENTICATIONFAILED] Authentication failed.");
    }
    loggedIn = true;
    return (has(Quirk.SILENT_CAPABILITIES) ? "" : "[CAPABILITY " + capabilities() + "] ")
        + "logged in";
  }
}
