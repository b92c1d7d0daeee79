package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.sievewatch.engine.message.Part.Body;
import org.sievewatch.engine.message.Part.Format;

/** Makes the MIME entities that {@code replace} and {@code enclose} put into a message. */
final class NewParts {
  private static final int LONGEST_LINE = 998;
  private static final Octets CRLF = Octets.of("\r\n");

  private NewParts() {}

  /** A text/plain entity, in which no line can be taken for a boundary. */
  static Octets text(Octets text) {
    String lines = withCrlf(Charsets.repair(text)).latin1();
    boolean plain =
        lines.chars().allMatch(c -> c > 0 && c < 127)
            && lines
                .lines()
                .allMatch(line -> line.length() <= LONGEST_LINE && !line.startsWith("--"));
    String header = "Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: ";
    return Octets.ofLatin1(
        plain
            ? header + "7bit\r\n\r\n" + lines
            : header
                + "base64\r\n\r\n"
                + Base64.getMimeEncoder().encodeToString(lines.getBytes(ISO_8859_1)));
  }

  static Octets withCrlf(Octets text) {
    return Octets.ofLatin1(
        text.latin1().replace("\r\n", "\n").replace('\r', '\n').replace("\n", "\r\n"));
  }

  /**
   * A multipart of a text and a message. Its boundary is a hash of both: no sender can put it into
   * the message, and the same run gives the same octets.
   */
  static Part enclosure(Octets fields, Octets text, Message message, Part inner) {
    Octets note = text(text);
    MessageDigest digest = sha256();
    digest.update(note.toBytes());
    boolean ascii = fields.isAscii();
    try (InputStream in = message.open()) {
      for (byte[] chunk = in.readNBytes(ChunkStream.CHUNK);
          chunk.length > 0;
          chunk = in.readNBytes(ChunkStream.CHUNK)) {
        digest.update(chunk);
        ascii = ascii && Octets.isAscii(chunk, chunk.length);
      }
    } catch (IOException e) {
      throw Unavailable.reading(e);
    }
    String boundary = "=_" + HexFormat.of().formatHex(digest.digest(), 0, 20);
    String encoding = ascii ? "" : "Content-Transfer-Encoding: 8bit\r\n";
    Part attached =
        new Part(
            new Header(Octets.of("Content-Type: message/rfc822\r\n" + encoding)),
            CRLF,
            Format.MESSAGE,
            new Body(List.of(Span.EMPTY, Span.EMPTY), List.of(inner), List.of(), false));
    Header header =
        new Header(
            fields.concat(
                Octets.of(
                    "MIME-Version: 1.0\r\nContent-Type: multipart/mixed;\r\n boundary=\""
                        + boundary
                        + "\"\r\n"
                        + encoding)));
    List<Span> around =
        List.of(
            span("--" + boundary + "\r\n"),
            span("\r\n--" + boundary + "\r\n"),
            span("\r\n--" + boundary + "--\r\n"));
    return new Part(
        header,
        CRLF,
        Format.of(header, Format.PLAIN),
        new Body(
            around,
            List.of(PartScanner.scan(note), attached),
            List.of(Span.EMPTY, Span.EMPTY),
            false));
  }

  private static Span span(String text) {
    return Span.of(Octets.of(text));
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }
}
