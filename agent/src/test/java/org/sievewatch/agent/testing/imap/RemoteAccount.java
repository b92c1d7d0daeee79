package org.sievewatch.agent.testing.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import jakarta.mail.Flags;
import jakarta.mail.Folder;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Store;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.IMAPMessage;

/**
 * The owner of an account on a real server. Folder names use {@code /}, whatever the server's do.
 */
public final class RemoteAccount implements Owner, AutoCloseable {
  private static final Map<String, Flags.Flag> SYSTEM_FLAGS =
      Map.of(
          "\\Seen", Flags.Flag.SEEN,
          "\\Answered", Flags.Flag.ANSWERED,
          "\\Flagged", Flags.Flag.FLAGGED,
          "\\Deleted", Flags.Flag.DELETED);

  private final Store store;
  private final char separator;

  public RemoteAccount(int port, String user, String password) throws MessagingException {
    Properties settings = new Properties();
    settings.put("mail.imap.peek", "true");
    settings.put("mail.imap.partialfetch", "false");
    settings.put("mail.imap.appendbuffersize", "100000");
    store = jakarta.mail.Session.getInstance(settings).getStore("imap");
    store.connect(ScriptedImap.HOST, port, user, password);
    separator = store.getFolder("INBOX").getSeparator();
  }

  @Override
  public void create(String folder, String... attributes) {
    ask(() -> folder(folder).exists() || folder(folder).create(Folder.HOLDS_MESSAGES));
  }

  @Override
  public Mail deliver(String folder, String octets, Instant received, String... flags) {
    create(folder);
    return ask(
        () -> {
          MimeMessage message =
              new MimeMessage(null, new ByteArrayInputStream(octets.getBytes(ISO_8859_1))) {
                @Override
                public Date getReceivedDate() {
                  return Date.from(received);
                }
              };
          for (String flag : flags) {
            message.setFlag(SYSTEM_FLAGS.get(flag), true);
          }
          folder(folder).appendMessages(new Message[] {message});
          return new Mail(0, octets, received, List.of(flags));
        });
  }

  @Override
  public void copy(String from, String subject, String to) {
    create(to);
    ask(
        () -> {
          try (Opened source = open(from)) {
            source.folder().copyMessages(source.find(subject), folder(to));
            return null;
          }
        });
  }

  @Override
  public void delete(String folder, String subject) {
    ask(
        () -> {
          try (Opened source = open(folder)) {
            Message[] found = source.find(subject);
            found[0].setFlag(Flags.Flag.DELETED, true);
            // Dovecot takes this command even where it is told not to advertise it.
            String command = "UID EXPUNGE " + source.folder().getUID(found[0]);
            return source.folder().doCommand(imap -> imap.command(command, null));
          }
        });
  }

  @Override
  public void drag(String from, String subject, String to) {
    copy(from, subject, to);
    delete(from, subject);
  }

  @Override
  public List<String> folders() {
    return Stream.of(ask(() -> store.getDefaultFolder().list("*")))
        .filter(folder -> (ask(folder::getType) & Folder.HOLDS_MESSAGES) != 0)
        .map(folder -> folder.getFullName().replace(separator, '/'))
        .toList();
  }

  @Override
  public boolean subscribed(String folder) {
    return ask(() -> folder(folder).isSubscribed());
  }

  @Override
  public List<Mail> mail(String folder) {
    return ask(
        () -> {
          List<Mail> all = new ArrayList<>();
          try (Opened opened = open(folder)) {
            for (Message message : opened.folder().getMessages()) {
              byte[] octets = ((IMAPMessage) message).getMimeStream().readAllBytes();
              Flags set = message.getFlags();
              List<String> flags = new ArrayList<>(List.of(set.getUserFlags()));
              SYSTEM_FLAGS.keySet().stream()
                  .filter(name -> set.contains(SYSTEM_FLAGS.get(name)))
                  .forEach(flags::add);
              all.add(
                  new Mail(
                      0,
                      new String(octets, ISO_8859_1),
                      message.getReceivedDate().toInstant(),
                      flags));
            }
          }
          return all;
        });
  }

  @Override
  public void close() throws MessagingException {
    store.close();
  }

  private record Opened(IMAPFolder folder) implements AutoCloseable {
    Message[] find(String subject) throws MessagingException {
      for (Message message : folder.getMessages()) {
        if (subject.equals(message.getSubject()) && !message.isSet(Flags.Flag.DELETED)) {
          return new Message[] {message};
        }
      }
      throw new AssertionError("no message \"" + subject + "\" in " + folder);
    }

    @Override
    public void close() throws MessagingException {
      folder.close(false);
    }
  }

  private Opened open(String name) throws MessagingException {
    IMAPFolder folder = folder(name);
    folder.open(Folder.READ_WRITE);
    return new Opened(folder);
  }

  private IMAPFolder folder(String name) throws MessagingException {
    return (IMAPFolder) store.getFolder(name.replace('/', separator));
  }

  private static <T> T ask(Callable<T> server) {
    try {
      return server.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
