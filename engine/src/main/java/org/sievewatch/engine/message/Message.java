package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One version of a message. It is read only as far as it is asked, by one thread at a time. */
public final class Message {
  private final MessageSource source;
  private final boolean rewritten;
  private @Nullable Header header;
  private @Nullable Part whole;
  private long countedSize = -1;

  private Message(MessageSource source, boolean rewritten) {
    this.rewritten = rewritten;
    this.source = source;
  }

  public static Message of(MessageSource source) {
    return new Message(source, false);
  }

  /** The same, where the source's header has been parsed already. */
  public static Message of(MessageSource source, Header header) {
    Message message = of(source);
    message.header = header;
    return message;
  }

  /** The version that a program has written. It shares nothing with the message that it was. */
  public static Message rewritten(Text output) {
    return new Message(new SavedMessage(output::open), true);
  }

  /** A message as a program has saved it; the array must not change afterwards. */
  public static Message of(byte[] saved) {
    return of(new SavedBytes(saved));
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
    MessageLimits.checkHeader(all.octets().length());
    return all;
  }

  Header uncheckedHeader() {
    if (header == null) {
      header =
          source instanceof Edited edited ? edited.root().header() : Header.of(source.header());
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

  /** The size in octets; of an edited version, exactly what {@link #open} gives. */
  public long size() {
    return source.size();
  }

  /**
   * This version's octets, header and body.
   *
   * @throws LimitExceeded before anything is fetched, if the original is too large
   */
  public InputStream open() throws IOException {
    MessageLimits.checkSize(original().size());
    return source.open();
  }

  /** The same octets, for a reader that takes no checked exception. */
  public Text text() {
    return () -> {
      try {
        return open();
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    };
  }

  public boolean hasSameOctets(Message other) {
    try (InputStream mine = open();
        InputStream theirs = other.open()) {
      byte[] chunk;
      do {
        chunk = mine.readNBytes(ChunkStream.CHUNK);
        if (!Arrays.equals(chunk, theirs.readNBytes(ChunkStream.CHUNK))) {
          return false;
        }
      } while (chunk.length > 0);
      return true;
    } catch (IOException e) {
      throw Unavailable.reading(e);
    }
  }

  /** Every field, which may mean fetching the message. */
  public Header fullHeader() {
    return whole().header();
  }

  public boolean isEdited() {
    return rewritten || source instanceof Edited;
  }

  /** The version that the edits are made to: the one that arrived, or that a program wrote. */
  public Message original() {
    return source instanceof Edited edited ? edited.original() : this;
  }

  /** The version before any {@code enclose}: the one to redirect (RFC 5703 §6). */
  public Message unenclosed() {
    return source instanceof Edited edited && edited.unenclosed() != null
        ? edited.unenclosed()
        : this;
  }

  int enclosures() {
    return source instanceof Edited edited ? edited.enclosures() : 0;
  }

  MessageSource source() {
    return source;
  }

  /** The parts of a version whose body is edited; null for any other. */
  @Nullable Part tree() {
    return source instanceof Edited edited && edited.split() ? edited.root() : null;
  }

  /** This version as a part, whose body may be in one piece. */
  Part whole() {
    if (whole == null) {
      whole = source instanceof Edited edited ? edited.root() : readHeader();
    }
    return whole;
  }

  private Part readHeader() {
    try (InputStream in = open()) {
      byte[] start = Lines.headerOf(in);
      Header full = Header.of(start);
      Octets gap = Octets.of(start, full.octets().length(), start.length);
      return new Part(
          full,
          gap,
          Part.Format.PLAIN,
          Part.Body.leaf(new Span(null, start.length, Span.END), false));
    } catch (IOException e) {
      throw Unavailable.reading(e);
    }
  }

  Message edit(Part root, boolean split) {
    return of(
        new Edited(original(), root, split, enclosures() == 0 ? null : unenclosed(), enclosures()));
  }

  long countedSize() {
    if (countedSize < 0) {
      countedSize = text().count();
    }
    return countedSize;
  }
}
