package org.sievewatch.agent.adapter.compose;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeUtility;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.sievewatch.engine.message.Header;

/** MIME entities: their Content fields, the empty line and the body. */
final class MimeEntities {
  private static final Pattern LINE_END = Pattern.compile("\r\n?|\n");
  private static final Pattern NOT_7BIT = Pattern.compile("[^\\t\\r\\n -~]|(?m:^.{999})");

  private MimeEntities() {}

  static String plain(String text) {
    return encoded("text/plain; charset=utf-8", crlf(text).getBytes(UTF_8));
  }

  /** Text of this type, in quoted-printable if it cannot travel as it is. */
  static String encoded(String type, byte[] text) {
    return withBody("Content-Type: " + type + "\r\n", text);
  }

  private static String withBody(String fields, byte[] text) {
    String octets = new String(text, ISO_8859_1);
    if (!NOT_7BIT.matcher(octets).find()) {
      return fields + "\r\n" + octets;
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (OutputStream encoder = MimeUtility.encode(body, "quoted-printable")) {
      encoder.write(text);
    } catch (IOException | MessagingException e) {
      throw new IllegalStateException(e);
    }
    return fields + "Content-Transfer-Encoding: quoted-printable\r\n\r\n" + body.toString(US_ASCII);
  }

  /** An entity that a script wrote. Variables may hold a sender's text, so only Content stays. */
  static String given(String entity) {
    String text = "\r\n" + crlf(entity) + "\r\n";
    int end = text.indexOf("\r\n\r\n");
    String fields = keep(text.substring(2, end + 2), name -> name.startsWith("content-"));
    String body = text.substring(end + 4, Math.max(end + 4, text.length() - 2));
    Header header = Header.of(fields.getBytes(UTF_8));
    String type =
        header.first("content-type").map(field -> field.raw().latin1()).orElse("text/plain");
    String lower = type.toLowerCase(Locale.ROOT);
    if (lower.startsWith("text/") && !lower.contains("charset")) {
      // A script is UTF-8, and a reader would take the text for ASCII.
      fields =
          keep(fields, name -> !name.equals("content-type") && !name.isEmpty())
              + new HeaderWriter()
                  .field("Content-Type", type.replaceFirst(";$", "") + "; charset=utf-8");
    }
    if (header.has("content-transfer-encoding")) {
      return fields + "\r\n" + body;
    }
    // RFC 2045 §6.4: what holds other entities is never encoded.
    if (lower.startsWith("multipart/") || lower.startsWith("message/")) {
      return fields
          + (HeaderWriter.isAscii(body) ? "" : "Content-Transfer-Encoding: 8bit\r\n")
          + "\r\n"
          + body;
    }
    return withBody(fields, body.getBytes(UTF_8));
  }

  /** The fields whose names, in lower case, pass. A line that is no field has the name "". */
  static String keep(String header, Predicate<String> wanted) {
    StringBuilder kept = new StringBuilder();
    boolean keeping = false;
    for (String line : header.split("\r?\n", 0)) {
      if (!line.startsWith(" ") && !line.startsWith("\t")) {
        String name = line.substring(0, Math.max(0, line.indexOf(':')));
        keeping = wanted.test(name.strip().toLowerCase(Locale.ROOT));
      }
      if (keeping) {
        // SMTP would make a line end of a bare CR.
        kept.append(line.replace('\r', ' ')).append("\r\n");
      }
    }
    return kept.toString();
  }

  static String boundary() {
    return "=_" + UUID.randomUUID();
  }

  private static String crlf(String text) {
    String lines = LINE_END.matcher(text).replaceAll("\r\n");
    return lines.endsWith("\r\n") ? lines : lines + "\r\n";
  }
}
