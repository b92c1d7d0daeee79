package org.sievewatch.app.demo;

import com.icegreen.greenmail.imap.ImapHostManager;
import com.icegreen.greenmail.store.FolderException;
import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.store.StoredMessage;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * GreenMail on loopback with a few messages, and a configuration and a script for it in a temporary
 * folder.
 */
public final class DemoAccount implements AutoCloseable {
  /** The script that the demo runs. */
  public static final String SCRIPT =
      """
      require ["extlists", "fileinto", "imap4flags", "variables"];
      if address :list "From" ":addrbook:blocked" { discard; stop; }
      if header :matches "List-Id" "*<*.lists.example>" { fileinto "Lists/${2}"; stop; }
      if address :domain "From" "prizes.example" { discard; stop; }
      if header :contains "Subject" ["invoice", "receipt"] { fileinto "Bills"; }
      if address :localpart "From" "alerts" { addflag "\\\\Flagged"; }
      """;

  private static final String ADDRESS = "me@example.org";
  private static final String PASSWORD = "demo";
  private static final List<String> MAIL =
      List.of(
          "From: dev@lists.example\nList-Id: <dev.lists.example>\nSubject: Release candidate 2 is out",
          "From: billing@power.example\nSubject: Your invoice for March",
          "From: winner@prizes.example\nSubject: You have won!",
          "From: alerts@bank.example\nSubject: New sign-in to your account",
          "From: friend@example.com\nSubject: Lunch on Friday?");

  private final GreenMail server = DemoServer.speaking("imap");
  private final GreenMailUser user;
  private final Path folder;

  public DemoAccount() throws IOException {
    folder = Files.createTempDirectory("sievewatch-demo-");
    server.start();
    user = server.setUser(ADDRESS, ADDRESS, PASSWORD);
    for (int index = 0; index < MAIL.size(); index++) {
      deliver(MAIL.get(index), index);
    }
    Files.writeString(folder.resolve("filter.sieve"), SCRIPT);
    Files.writeString(
        config(),
        """
        state = "state.db"

        [accounts.demo]
        address = "%s"
        script = "filter.sieve"
        first_run = "all"
        lists.blocked = { senders_in = "Blocked" }
        imap = { host = "127.0.0.1", port = %s, security = "none", password = "%s" }
        """
            .formatted(ADDRESS, server.getImap().getPort(), PASSWORD));
  }

  /**
   * Does what the owner would in a mail client: drags a message into Blocked. Its sender then
   * writes again.
   */
  public void dragToBlocked() {
    ImapHostManager folders = server.getManagers().getImapHostManager();
    try {
      MailFolder inbox = folders.getInbox(user);
      for (StoredMessage message : List.copyOf(inbox.getMessages())) {
        if (message.getMimeMessage().getSubject().equals("Lunch on Friday?")) {
          inbox.moveMessage(message.getUid(), folders.getFolder(user, "Blocked"));
        }
      }
    } catch (FolderException | MessagingException unmovable) {
      throw new IllegalStateException(unmovable);
    }
    deliver("From: friend@example.com\nSubject: Or on Saturday?", MAIL.size());
  }

  private void deliver(String fields, int number) {
    String text =
        fields
            + "\nTo: "
            + ADDRESS
            + "\nMessage-ID: <"
            + number
            + "@demo.example>\n\nA sample message.\n";
    user.deliver(GreenMailUtil.newMimeMessage(text.replace("\n", "\r\n")));
  }

  public Path config() {
    return folder.resolve("config.toml");
  }

  /** What the server holds: for each folder that has mail, each message's subject and flags. */
  public Map<String, List<String>> contents() {
    Map<String, List<String>> contents = new TreeMap<>();
    try {
      for (MailFolder each : server.getManagers().getImapHostManager().listMailboxes(user, "*")) {
        for (StoredMessage message : each.getMessages()) {
          String name = each.getFullName().split("\\.", 3)[2];
          contents
              .computeIfAbsent(name, unused -> new ArrayList<>())
              .add(
                  message.getMimeMessage().getSubject()
                      + (message.isSet(jakarta.mail.Flags.Flag.FLAGGED) ? "  \\Flagged" : ""));
        }
      }
    } catch (FolderException | MessagingException unreadable) {
      throw new IllegalStateException(unreadable);
    }
    return contents;
  }

  @Override
  public void close() throws IOException {
    server.stop();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
