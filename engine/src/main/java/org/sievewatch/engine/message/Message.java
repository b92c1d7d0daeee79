package org.sievewatch.engine.message;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One version of a message. It is read only as far as it is asked, by one thread at a time. */
public final class Message {
  private final MessageSource source;
  private @Nullable Header header;

  private Message(MessageSource source) {
    this.source = source;
  }

  public static Message of(MessageSource source) {
    return new Message(source);
  }

  /** A message as a program has saved it; the array must not change afterwards. */
  public static Message of(byte[] saved) {
    return of(new SavedMessage(() -> new ByteArrayInputStream(saved)));
  }

  /** A saved message, which is streamed from its file each time that it is read. */
  public static Message of(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      // A pipe can be read only once.
      return Files.isRegularFile(file)
          ? of(new SavedMessage(() -> Files.newInputStream(file)))
          : of(in.readAllBytes());
    }
  }

  /**
   * The header; from a {@link MessageSource}, perhaps only the fields that the program named.
   *
   * @throws LimitExceeded if it is too large
   */
  public Header header() {
    Header all = uncheckedHeader();
    Limits.checkHeader(all.octets().length());
    return all;
  }

  private Header uncheckedHeader() {
    if (header == null) {
      header = Header.of(source.header());
    }
    return header;
  }

  /** The first field of this name, decoded, for showing. It works past the header's limit too. */
  public Optional<String> text(String name) {
    List<Field> fields = uncheckedHeader().fields(name);
    return fields.isEmpty() ? Optional.empty() : Optional.of(fields.get(0).decoded().toString());
  }

  /** The first field of this name, unfolded and trimmed. It works past the header's limit too. */
  public Optional<Octets> firstRaw(String name) {
    List<Field> fields = uncheckedHeader().fields(name);
    return fields.isEmpty() ? Optional.empty() : Optional.of(fields.get(0).raw());
  }

  public long size() {
    return source.size();
  }

  /** This version's octets, header and body. */
  public InputStream open() throws IOException {
    return source.open();
  }
}
