package org.sievewatch.engine.message;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Reads Jakarta Mail's messages. Only this class needs that library. */
public final class MimeMessages {
  private MimeMessages() {}

  /** A copy, in memory, of the message as it would be sent. */
  public static Message adapt(MimeMessage message) {
    ByteArrayOutputStream octets = new ByteArrayOutputStream();
    try {
      message.writeTo(octets);
    } catch (IOException | MessagingException e) {
      throw Unavailable.reading(e);
    }
    return Message.of(octets.toByteArray());
  }
}
