package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.MessageLimits;
import org.sievewatch.engine.message.MimeValue;
import org.sievewatch.engine.message.Octets;

/**
 * Recodes a message for a server without 8BITMIME (RFC 6152 §3), a line at a time. A part with
 * eight-bit data becomes base64, and every other part keeps its octets. What a signature covers is
 * never changed, so the result may still have eight-bit data.
 */
final class SevenBitMessage {
  private static final int LONGEST_PIECE = 8192;
  private static final String ENCODING = "content-transfer-encoding";

  private final Content message;

  /** The parts to recode, numbered as they come. A header is written before its body is seen. */
  private final BitSet eightBit = new BitSet();

  SevenBitMessage(Content message) throws IOException {
    this.message = message;
    writeTo(OutputStream.nullOutputStream());
  }

  void writeTo(OutputStream out) throws IOException {
    try (InputStream in = new BufferedInputStream(message.open())) {
      Reading reading = new Reading(in, out);
      reading.advance();
      reading.entity("text/plain", true, 0);
    }
  }

  private final class Reading {
    private final InputStream in;
    private final OutputStream out;
    private final Deque<String> boundaries = new ArrayDeque<>();
    private int parts;

    /** The line at hand with its end, or a piece of a long one. Empty at the end of the message. */
    private String line = "\n";

    private boolean startsLine;

    Reading(InputStream in, OutputStream out) {
      this.in = in;
      this.out = out;
    }

    void entity(String defaultType, boolean isMessage, int depth) throws IOException {
      int part = parts++;
      List<String> fields = header();
      Header header = Header.of(String.join("", fields).getBytes(ISO_8859_1));
      MimeValue given = header.first("content-type").map(Field::mimeValue).orElse(null);
      String type =
          given == null
              ? defaultType
              : (given.type() + "/" + given.subtype()).toLowerCase(Locale.ROOT);
      String encoding =
          header.first(ENCODING).map(field -> field.raw().toLowerAscii().latin1()).orElse("");
      boolean encoded = encoding.startsWith("base64") || encoding.startsWith("quoted-printable");
      List<Octets> boundary = given == null ? List.of() : given.parameter("boundary");
      boolean multipart = type.startsWith("multipart/") && !boundary.isEmpty();
      boolean holdsMessage = type.equals("message/rfc822") && !encoded;
      boolean recoded = !encoded && eightBit.get(part);

      for (String field : fields) {
        if (!((recoded || multipart || holdsMessage)
            && field.toLowerCase(Locale.ROOT).startsWith(ENCODING))) {
          write(SevenBitFields.encoded(field));
        }
      }
      if (recoded) {
        write(isMessage && !header.has("mime-version") ? "MIME-Version: 1.0\r\n" : "");
        write(given == null ? "Content-Type: text/plain; charset=utf-8\r\n" : "");
        write("Content-Transfer-Encoding: base64\r\n");
      }
      if (!atEnd() && line.isBlank()) {
        write(advance());
      } else if (recoded) {
        write("\r\n");
      }

      if (type.equals("multipart/signed") || depth > MessageLimits.MIME_DEPTH) {
        copy(UnaryOperator.identity());
      } else if (multipart) {
        multipart(
            "--" + boundary.get(0).latin1(),
            type.equals("multipart/digest") ? "message/rfc822" : "text/plain",
            depth);
      } else if (holdsMessage) {
        entity("text/plain", true, depth + 1);
      } else if (encoded) {
        copy(
            encoding.startsWith("base64")
                ? piece -> escaped(piece, "")
                : piece -> escaped(piece, "=%02X"));
      } else if (recoded) {
        base64();
      } else {
        copy(
            piece -> {
              eightBit.set(part, eightBit.get(part) || SevenBitFields.isEightBit(piece));
              return piece;
            });
      }
    }

    /** The fields, each with its line ends. A line that is no field begins the body. */
    private List<String> header() throws IOException {
      List<String> fields = new ArrayList<>();
      int length = 0;
      while (!atEnd()
          && !line.isBlank()
          && line.indexOf(':') > 0
          && length < MessageLimits.HEADER_BYTES) {
        StringBuilder field = new StringBuilder(advance());
        while (!line.isEmpty()
            && (!startsLine || line.startsWith(" ") || line.startsWith("\t"))
            && field.length() < MessageLimits.HEADER_BYTES) {
          field.append(advance());
        }
        fields.add(field.toString());
        length += field.length();
      }
      return fields;
    }

    /** No reader shows the text before the first part and after the last (RFC 2046 §5.1.1). */
    private void multipart(String boundary, String defaultType, int depth) throws IOException {
      boundaries.push(boundary);
      copy(piece -> escaped(piece, "?"));
      while (line.stripTrailing().equals(boundary)) {
        write(advance());
        entity(defaultType, false, depth + 1);
      }
      boundaries.pop();
      if (line.stripTrailing().equals(boundary + "--")) {
        write(advance());
        copy(piece -> escaped(piece, "?"));
      }
    }

    private void base64() throws IOException {
      ByteArrayOutputStream encoded = new ByteArrayOutputStream();
      try (OutputStream encoder = Base64.getMimeEncoder().wrap(encoded)) {
        while (!atEnd()) {
          String piece = advance();
          // The line end before a boundary belongs to the boundary.
          boolean last = atEnd() && !line.isEmpty();
          int end = !last ? 0 : piece.endsWith("\r\n") ? 2 : 1;
          encoder.write(piece.getBytes(ISO_8859_1), 0, piece.length() - end);
          encoded.writeTo(out);
          encoded.reset();
        }
      }
      encoded.writeTo(out);
      write("\r\n");
    }

    private void copy(UnaryOperator<String> change) throws IOException {
      while (!atEnd()) {
        write(change.apply(advance()));
      }
    }

    /** Whether the part at hand has ended. */
    private boolean atEnd() {
      if (!startsLine || !line.startsWith("--")) {
        return line.isEmpty();
      }
      String bare = line.stripTrailing();
      return boundaries.stream().anyMatch(one -> bare.equals(one) || bare.equals(one + "--"));
    }

    /** Returns the line at hand, and reads the next. */
    String advance() throws IOException {
      String taken = line;
      startsLine = taken.endsWith("\n");
      StringBuilder next = new StringBuilder();
      for (int octet = in.read(); octet >= 0; octet = in.read()) {
        next.append((char) octet);
        // A piece never ends between CR and LF, unless CRs go on and on.
        if (octet == '\n' || next.length() > LONGEST_PIECE + (octet == '\r' ? 1 : 0)) {
          break;
        }
      }
      line = next.toString();
      return taken;
    }

    private void write(String octets) throws IOException {
      out.write(octets.getBytes(ISO_8859_1));
    }
  }

  /** Puts this format, filled with the octet, in place of each eight-bit octet. */
  private static String escaped(String octets, String format) {
    if (!SevenBitFields.isEightBit(octets)) {
      return octets;
    }
    return octets
        .chars()
        .mapToObj(octet -> octet > 127 ? format.formatted(octet) : Character.toString(octet))
        .collect(Collectors.joining());
  }
}
