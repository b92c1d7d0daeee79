package org.sievewatch.junit.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeUtility;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UnsupportedEncodingException;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Properties;
import java.util.regex.Pattern;
import org.sievewatch.engine.message.Message;

/** Makes a test's text into a message as a server would have stored it. */
final class IncomingText {
  private static final Pattern FIELD = Pattern.compile("[!-9;-~]+[ \\t]*:");

  private IncomingText() {}

  static byte[] compose(String from, String to, String subject, ZonedDateTime now, int number) {
    if ((from + subject).chars().anyMatch(c -> c == '\r' || c == '\n')) {
      throw new IllegalArgumentException(
          "a sender and a subject are one line each. For more fields, deliver the whole text.");
    }
    return String.join(
            "\r\n",
            "From: " + from,
            "To: " + to,
            "Subject: " + encoded(subject),
            "Date: " + DateTimeFormatter.RFC_1123_DATE_TIME.format(now),
            "Message-ID: <test-" + number + "@example.invalid>",
            "",
            "This is a test message.",
            "")
        .getBytes(UTF_8);
  }

  static MimeMessage parse(byte[] saved) {
    // The engine knows the ways in which programs save a message.
    try (InputStream in = Message.of(saved).open()) {
      String text = new String(in.readAllBytes(), ISO_8859_1).replaceFirst("^(\\r\\n)++", "");
      if (!FIELD.matcher(text).lookingAt()) {
        throw new IllegalArgumentException(
            "a message starts with a header field, such as \"From: ann@example.net\"."
                + " To deliver a file, give its Path.");
      }
      MimeMessage message = read(text);
      String from = message.getHeader("From", ",");
      InternetAddress[] authors = InternetAddress.parseHeader(from == null ? "" : from, false);
      // A server writes the envelope's sender here (RFC 5321 §4.4), and `vacation` answers to it.
      return message.getHeader("Return-Path") != null || authors.length == 0
          ? message
          : read("Return-Path: <" + authors[0].getAddress() + ">\r\n" + text);
    } catch (IOException | MessagingException broken) {
      throw new IllegalArgumentException("cannot read the message: " + broken.getMessage(), broken);
    }
  }

  private static String encoded(String text) {
    try {
      return MimeUtility.encodeText(text, UTF_8.name(), null);
    } catch (UnsupportedEncodingException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static MimeMessage read(String bytes) throws MessagingException {
    return new MimeMessage(
        Session.getInstance(new Properties()),
        new ByteArrayInputStream(bytes.getBytes(ISO_8859_1)));
  }
}
