package org.sievewatch.junit.api;

import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.Part;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.Objects;

/** A message that the script has sent to one recipient, such as a redirect or a vacation reply. */
public final class SentMail {
  private final String to;
  private final MimeMessage message;

  SentMail(String to, MimeMessage message) {
    this.to = to;
    this.message = message;
  }

  /** {@return the address that it was sent to, which for a redirect is not in its To field} */
  public String to() {
    return to;
  }

  /** {@return its decoded subject, or empty} */
  public String subject() {
    try {
      return Objects.requireNonNullElse(message.getSubject(), "");
    } catch (MessagingException broken) {
      throw new IllegalStateException("cannot read the subject of the mail to " + to, broken);
    }
  }

  /** {@return the decoded text of its first part in plain text, or empty} */
  public String text() {
    try {
      return text(message).replace("\r\n", "\n");
    } catch (MessagingException | IOException broken) {
      throw new IllegalStateException("cannot read the text of the mail to " + to, broken);
    }
  }

  /** {@return the whole message} */
  public MimeMessage message() {
    return message;
  }

  @Override
  public String toString() {
    return "\"" + subject() + "\" to " + to;
  }

  private static String text(Part part) throws MessagingException, IOException {
    if (part.isMimeType("text/plain")) {
      return part.getContent().toString();
    }
    String found = "";
    if (part.isMimeType("multipart/*") && part.getContent() instanceof Multipart parts) {
      for (int i = 0; i < parts.getCount() && found.isEmpty(); i++) {
        found = text(parts.getBodyPart(i));
      }
    }
    return found;
  }
}
