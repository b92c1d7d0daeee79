package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** Builds messages for tests. */
public final class Mails {
  private Mails() {}

  /** From text with plain line ends. */
  public static Message of(String text) {
    MimeSamples.requireListed(text);
    return Message.of(text.getBytes(UTF_8));
  }

  /** From exactly these octets, one to a character, as a server would give them. */
  public static Message served(String octets) {
    return served(octets, octets);
  }

  /** The same, from a server that was asked for only these fields. */
  public static Message served(String octets, String fields) {
    return Message.of(
        new MessageSource() {
          @Override
          public byte[] header() {
            return fields.getBytes(ISO_8859_1);
          }

          @Override
          public long size() {
            return octets.length();
          }

          @Override
          public InputStream open() {
            return new ByteArrayInputStream(octets.getBytes(ISO_8859_1));
          }
        });
  }

  public static Octets octets(Message message) {
    try (InputStream in = message.open()) {
      return Octets.of(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The whole message, with plain line ends. */
  public static String text(Message message) {
    return octets(message).toString().replace("\r\n", "\n");
  }

  /** Each part as its type and its decoded content. */
  public static List<String> parts(Message message) {
    try (BodyReader content = new BodyReader(message, work -> {})) {
      return content.root(message).walk().stream()
          .map(
              part ->
                  part.type()
                      + "/"
                      + part.subtype()
                      + content.decoded(part).stream().map(Mails::read).toList())
          .toList();
    }
  }

  static String read(Text text) {
    try {
      return new String(text.open().readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
