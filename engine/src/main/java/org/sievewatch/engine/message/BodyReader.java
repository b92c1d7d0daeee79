package org.sievewatch.engine.message;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the body of a message and of its edited versions, for one run. What it has parsed and
 * decoded is kept here and not in the {@link Message}, which outlives the run. Closing it releases
 * the stream that it reads through; it can be used again.
 */
public final class BodyReader implements AutoCloseable {

  /** How many octets, before decoding, are kept from one test to the next. */
  private static final int HELD = 2 << 20;

  private final Message original;
  private final SpanReader reader;

  private final IdentityHashMap<Span, Text> decoded = new IdentityHashMap<>();
  private final IdentityHashMap<Span, Text> shown = new IdentityHashMap<>();
  private @Nullable Part scanned;
  private long room = HELD;

  /** Throws {@link LimitExceeded} before anything is fetched, if the message is too large. */
  public BodyReader(Message message, LongConsumer work) {
    original = message.original();
    MessageLimits.checkSize(original.size());
    MessageSource source = original.source();
    reader =
        new SpanReader(
            source instanceof Outline.Source outline ? outline::openLazily : source::open, work);
  }

  /** The version as a tree of parts. */
  public Part root(Message version) {
    Part edited = version.tree();
    if (edited != null) {
      return edited;
    }
    if (scanned == null && original.source() instanceof Outline.Source outline) {
      // A scan would leave the reader at the end, and the work that is counted must be the same.
      close();
      scanned = outline.scanned;
    }
    if (scanned == null) {
      try {
        scanned =
            PartScanner.scan(
                reader.open(List.of(new Span(null, 0, Span.END))), original.uncheckedHeader());
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    }
    return version.isEdited() ? scanned.withHeader(version.header()) : scanned;
  }

  /** The part at this position of the version. */
  public Part at(Message version, PartPosition position) {
    Part part = root(version);
    for (int step : position.stepsIn(version)) {
      part = part.children().get(step);
    }
    return part;
  }

  /** The undecoded body, unless there is only a header. MIME's limits do not apply. */
  public List<Text> raw(Message version) {
    Part whole = version.whole();
    Text text = () -> reader.open(whole.bodySpans(new ArrayList<>()));
    if (!whole.hasBody()) {
      return List.of();
    }
    return List.of(version.tree() == null ? held(decoded, whole.body.own().get(0), text) : text);
  }

  /** The same for one part. */
  public List<Text> raw(Part part) {
    return part.hasBody()
        ? List.of(() -> reader.open(part.bodySpans(new ArrayList<>())))
        : List.of();
  }

  /** The octets of a part, with its header. */
  public long size(Part part) {
    long size = 0;
    for (Span span : part.spans(new ArrayList<>())) {
      size += span.to() == Span.END ? original.size() - span.from() : span.length();
    }
    return size;
  }

  /**
   * A leaf's decoded content, a multipart's prologue and epilogue, or the header of an enclosed
   * message (RFC 5173 §5.2).
   */
  public List<Text> decoded(Part part) {
    if (part.format.holdsMessage() && !part.children().isEmpty()) {
      return List.of(
          () -> new ByteArrayInputStream(part.children().get(0).header().decoded().toBytes()));
    }
    List<Text> texts = new ArrayList<>(2);
    for (Span span : part.body.own()) {
      texts.add(
          held(decoded, span, () -> Decoding.decode(reader.open(List.of(span)), part.format)));
    }
    return texts;
  }

  /** A part's content as a file: decoded, but in its own charset. It outlives this reader. */
  public Text asFile(Part part) {
    List<Span> spans = part.bodySpans(new ArrayList<>());
    return () ->
        Decoding.withoutTransferEncoding(SpanReader.open(original.source(), spans), part.format);
  }

  /** Whether this version is one of those that it reads. */
  public boolean reads(Message version) {
    return version.original().equals(original);
  }

  /** What a reader sees of this part, if it is text: decoded, and without HTML's markup. */
  public Optional<Text> shown(Part part) {
    boolean html = part.subtype().equals("html") || part.subtype().equals("xhtml+xml");
    // Mail readers show a multipart in which no boundary occurs as plain text.
    boolean unsplit = part.type().equals("multipart") && part.children().isEmpty();
    if (!part.children().isEmpty() || !(html || unsplit || part.type().equals("text"))) {
      return Optional.empty();
    }
    Text text = decoded(part).get(0);
    return Optional.of(
        html ? held(shown, part.body.own().get(0), () -> new HtmlText(text.open())) : text);
  }

  /** While there is room, the text is made when first read, and kept for the next test. */
  private Text held(IdentityHashMap<Span, Text> kept, Span span, Text text) {
    long length = span.to() == Span.END ? original.size() : span.length();
    if (length <= room && span.added() == null && !kept.containsKey(span)) {
      room -= length;
      kept.put(span, new Held(text));
    }
    return kept.getOrDefault(span, text);
  }

  private static final class Held implements Text {
    private final Text source;
    private @Nullable Octets octets;

    Held(Text source) {
      this.source = source;
    }

    @Override
    public InputStream open() {
      return new ByteArrayInputStream(held().toBytes());
    }

    @Override
    public Octets held() {
      if (octets == null) {
        try {
          octets = Octets.of(source.open().readAllBytes());
        } catch (IOException e) {
          throw Unavailable.reading(e);
        }
      }
      return octets;
    }
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw Unavailable.reading(e);
    }
  }
}
