package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the body of a message and of its edited versions, for one run. What it has parsed and
 * decoded is kept here and not in the {@link Message}, which outlives the run. Closing it releases
 * the stream that it reads through; it can be used again.
 */
public final class Content implements AutoCloseable {
  /** Content up to this size is read at once; of a message up to this size, only once. */
  private static final int SMALL = 1 << 20;

  private final Message original;
  private final SpanReader reader;
  private final boolean small;
  private final Map<Span, Text> decoded = new IdentityHashMap<>();
  private final Map<Span, Text> shown = new IdentityHashMap<>();
  private @Nullable Part scanned;
  private @Nullable Part rawOf;
  private List<Text> raw = List.of();

  /** Throws {@link LimitExceeded} before anything is fetched, if the message is too large. */
  public Content(Message message) {
    original = message.original();
    Limits.checkSize(original.size());
    reader = new SpanReader(original.source());
    small = original.size() <= SMALL;
  }

  /** The version as a tree of parts. */
  public Part root(Message version) {
    Part edited = version.tree();
    if (edited != null) {
      return edited;
    }
    if (scanned == null) {
      try {
        scanned = PartScanner.scan(reader.open(List.of(new Span(null, 0, Span.END))));
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    }
    return version.isEdited() ? scanned.withHeader(version.header()) : scanned;
  }

  /** The part at this position of the version. */
  public Part at(Message version, Position position) {
    Part part = root(version);
    for (int step : position.stepsIn(version)) {
      part = part.children().get(step);
    }
    return part;
  }

  /** The undecoded body; nothing if the message is only a header. MIME's limits do not apply. */
  public List<Text> raw(Message version) {
    Part whole = version.whole();
    if (whole != rawOf) {
      List<Span> spans = whole.bodySpans(new ArrayList<>());
      raw =
          whole.gap.isEmpty() ? List.of() : List.of(text(() -> reader.open(spans), version.size()));
      rawOf = whole;
    }
    return raw;
  }

  /**
   * A leaf's decoded content, a multipart's prologue and epilogue, or the header of an enclosed
   * message (RFC 5173 §5.2).
   */
  public List<Text> decoded(Part part) {
    if (part.format.holdsMessage() && !part.children().isEmpty()) {
      return List.of(new Text.Held(part.children().get(0).header().decoded()));
    }
    List<Text> texts = new ArrayList<>(2);
    for (Span span : part.body.own()) {
      texts.add(
          cached(decoded, span, () -> Decoding.decode(reader.open(List.of(span)), part.format)));
    }
    return texts;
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
        html ? cached(shown, part.body.own().get(0), () -> new HtmlText(text.open())) : text);
  }

  private Text cached(Map<Span, Text> cache, Span span, Supplier<InputStream> opener) {
    Text text = cache.get(span);
    if (text == null) {
      text = text(opener, span.length());
      if (small && span.added() == null) {
        cache.put(span, text);
      }
    }
    return text;
  }

  private static Text text(Supplier<InputStream> opener, long undecodedLength) {
    if (undecodedLength > SMALL) {
      return new Text.Streamed(opener);
    }
    try {
      return new Text.Held(Octets.of(opener.get().readAllBytes()));
    } catch (IOException e) {
      throw Unavailable.reading(e);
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
