package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Properties;
import org.eclipse.angus.mail.smtp.SMTPOutputStream;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.sievewatch.agent.adapter.net.Endpoint;
import org.sievewatch.agent.adapter.net.TcpConnection;
import org.sievewatch.config.Server;
import org.slf4j.LoggerFactory;

/**
 * One connection, a command at a time. Angus's own {@code sendMessage} is not used: it parses the
 * message, drops fields, and after a refusal sends an RSET whose failure hides that refusal.
 */
final class SmtpConnection extends SMTPTransport {
  private static final int MAX_WORDS = 500;

  /** A server's reply. */
  record Answer(int code, String words) {
    boolean positive() {
      return code / 100 == 2;
    }

    boolean permanent() {
      return code / 100 == 5;
    }
  }

  /** A message as it goes out. It can be written more than once. */
  interface Upload {
    void writeTo(OutputStream out) throws IOException;
  }

  private final TcpConnection link;

  private SmtpConnection(Session session, TcpConnection link) {
    super(session, null);
    this.link = link;
  }

  /** Connects and greets. It returns only once the connection is as secure as was asked. */
  static SmtpConnection open(Endpoint endpoint, Server.Security security)
      throws MessagingException {
    TcpConnection link = TcpConnection.open(endpoint);
    Properties settings = new Properties();
    // Asking for this machine's name can take seconds, and gives it away.
    settings.put("mail.smtp.localhost", "[127.0.0.1]");
    settings.put("mail.smtp.starttls.required", "" + (security == Server.Security.STARTTLS));
    settings.put("mail.smtp.ssl.socketFactory", link.upgrader());
    // The link verifies the name, unless a certificate is pinned.
    settings.put("mail.smtp.ssl.checkserveridentity", "false");
    settings.put("mail.smtp.socketFactory.fallback", "false");
    try {
      SmtpConnection dialogue = new SmtpConnection(Session.getInstance(settings), link);
      dialogue.connect(security == Server.Security.TLS ? link.secure() : link.socket());
      return dialogue;
    } catch (MessagingException | RuntimeException e) {
      link.close();
      throw e;
    }
  }

  synchronized boolean offers(String mechanism) {
    return supportsAuthentication(mechanism);
  }

  /** Sends a line. Throws if no reply comes, or one that is not SMTP. */
  synchronized Answer say(String line) throws MessagingException {
    int code = simpleCommand(line.getBytes(UTF_8));
    if (code < 200 || code > 599) {
      throw new MessagingException("the connection ended without a reply");
    }
    return lastAnswer();
  }

  /** Sends DATA and, if that is taken, everything but the final dot. */
  synchronized Answer offer(Upload message) throws MessagingException, IOException {
    try {
      SMTPOutputStream out = (SMTPOutputStream) data();
      message.writeTo(out);
      out.ensureAtBOL();
    } catch (SMTPSendFailedException refused) {
      if (refused.getReturnCode() < 400) {
        throw new MessagingException("the connection ended without a reply", refused);
      }
    }
    return lastAnswer();
  }

  /** Ends the message at hand, and says whether the connection can take another. */
  boolean resets() {
    try {
      return say("RSET").positive();
    } catch (MessagingException gone) {
      return false;
    }
  }

  private Answer lastAnswer() {
    String words = getLastServerResponse().strip().replaceAll("\\s+", " ");
    return new Answer(getLastReturnCode(), words);
  }

  /** A server's words, as long as a message can take. */
  static String brief(String words) {
    return words.length() <= MAX_WORDS ? words : words.substring(0, MAX_WORDS) + "...";
  }

  /** Takes leave without waiting for the answer. Never call it inside DATA. */
  synchronized void quit() {
    try {
      sendCommand("QUIT");
    } catch (MessagingException gone) {
      LoggerFactory.getLogger(SmtpConnection.class)
          .debug("the SMTP server had gone before QUIT", gone);
    } finally {
      drop();
    }
  }

  /** Hangs up. Inside DATA, the server then forgets the message. */
  void drop() {
    link.close();
  }
}
