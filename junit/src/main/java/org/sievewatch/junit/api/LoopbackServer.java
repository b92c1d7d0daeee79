package org.sievewatch.junit.api;

import com.icegreen.greenmail.imap.AuthorizationException;
import com.icegreen.greenmail.imap.ImapHostManager;
import com.icegreen.greenmail.store.FolderException;
import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.store.StoredMessage;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.Flags;
import jakarta.mail.internet.MimeMessage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.sievewatch.agent.service.embedded.AccountKeys;

/**
 * GreenMail with one user, seen as that user's mail client would see it. Folders are named with
 * {@code /} between levels, though GreenMail's own separator is a dot.
 */
final class LoopbackServer {
  static final String LOGIN = "me@example.org";
  private static final String HOST = "127.0.0.1";
  private static final String PASSWORD = "secret";

  /** A message in a folder. */
  record StoredCopy(String folder, StoredMessage stored) {}

  private final GreenMail greenMail =
      new EightBitGreenMail(setup(ServerSetup.PROTOCOL_IMAP), setup(ServerSetup.PROTOCOL_SMTP));
  private final List<SentMail> sent = new CopyOnWriteArrayList<>();
  private final GreenMailUser user;

  LoopbackServer() {
    greenMail.start();
    user = greenMail.setUser(LOGIN, PASSWORD);
    // All mail that is sent ends here, so none comes back to be filtered again.
    GreenMailUser outside = greenMail.setUser("outside@example.invalid", PASSWORD);
    greenMail
        .getUserManager()
        .setMessageDeliveryHandler(
            (message, recipient) -> {
              sent.add(new SentMail(recipient.getEmail(), new MimeMessage(message.getMessage())));
              return outside;
            });
  }

  /** The keys that lead an agent to this server. */
  AccountKeys keys() {
    return AccountKeys.NONE
        .with("address", LOGIN)
        .with("provider", "none")
        .with("imap.host", HOST)
        .with("imap.port", greenMail.getImap().getPort())
        .with("imap.security", "none")
        .with("imap.user", LOGIN)
        .with("imap.password", PASSWORD)
        .with("smtp.host", HOST)
        .with("smtp.port", greenMail.getSmtp().getPort())
        .with("smtp.security", "none");
  }

  /** A folder's name as {@link StoredCopy} has it. */
  static String shown(String name) {
    return name.equalsIgnoreCase("INBOX") ? "INBOX" : name.replace('.', '/');
  }

  /** Returns false if the folder was there. */
  boolean create(String folder) {
    if (folders().getFolder(user, onServer(folder)) != null && folder(folder).isSelectable()) {
      return false;
    }
    try {
      folders().createMailbox(user, onServer(folder));
      return true;
    } catch (AuthorizationException | FolderException refused) {
      throw new IllegalArgumentException("cannot create the folder " + folder, refused);
    }
  }

  @SuppressWarnings("JavaUtilDate") // GreenMail's own type.
  void append(String folder, MimeMessage message, Instant received) {
    folder(folder).appendMessage(message, new Flags(), Date.from(received));
  }

  void move(StoredCopy copy, String to) {
    try {
      folder(copy.folder()).moveMessage(copy.stored().getUid(), folder(to));
    } catch (FolderException refused) {
      throw new IllegalStateException("cannot move the message to " + to, refused);
    }
  }

  /** The messages with this time of arrival that are not marked deleted, by folder. */
  @SuppressWarnings("JavaUtilDate")
  List<StoredCopy> receivedAt(Instant received) {
    List<StoredCopy> copies = new ArrayList<>();
    try {
      for (MailFolder folder : folders().listMailboxes(user, "*")) {
        // The full name starts with a namespace and the user.
        String name = shown(folder.getFullName().split("\\.", 3)[2]);
        folder.getNonDeletedMessages().stream()
            .filter(stored -> stored.getReceivedDate().toInstant().equals(received))
            .forEach(stored -> copies.add(new StoredCopy(name, stored)));
      }
    } catch (FolderException refused) {
      throw new IllegalStateException("cannot list the folders", refused);
    }
    copies.sort(Comparator.comparing(StoredCopy::folder));
    return copies;
  }

  List<SentMail> sent() {
    return List.copyOf(sent);
  }

  void stop() {
    greenMail.stop();
  }

  private MailFolder folder(String name) {
    return folders().getFolder(user, onServer(name));
  }

  private ImapHostManager folders() {
    return greenMail.getManagers().getImapHostManager();
  }

  private static String onServer(String name) {
    return name.replace('/', '.');
  }

  private static ServerSetup setup(String protocol) {
    ServerSetup setup = new ServerSetup(0, HOST, protocol).dynamicPort();
    // The usual two seconds are too few on a busy build machine.
    setup.setServerStartupTimeout(60_000);
    return setup;
  }
}
