package org.sievewatch.engine.message;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Part.Body;
import org.sievewatch.engine.message.Part.Format;

/**
 * Finds a message's MIME parts (RFC 2046 §5) in one pass. Editing needs each part's offsets, which
 * mime4j does not give.
 */
final class PartScanner {
  private static final int LONGEST_BOUNDARY_LINE = 8192;
  private static final int END = -1;

  private final LineReader lines;
  private final @Nullable Octets added;
  private final @Nullable Header known;

  /** The open boundaries, each with the depth of its multipart. */
  private final Map<String, Integer> open = new HashMap<>();

  private int parts;
  private long headerBytes;
  private int headerLines;

  /** What reading has stopped at: the depth that a boundary line belongs to, or {@link #END}. */
  private int stop;

  private boolean closing;

  private PartScanner(InputStream in, @Nullable Octets added, @Nullable Header known) {
    this.known = known;
    this.lines = new LineReader(in, LONGEST_BOUNDARY_LINE);
    this.added = added;
  }

  /**
   * The parts of the original message. If {@code known} is its whole header, that is not parsed
   * again.
   */
  static Part scan(InputStream in, Header known) throws IOException {
    return new PartScanner(in, null, known).part(0, Format.PLAIN);
  }

  /** The parts of an entity that an edit brings. */
  static Part scan(Octets entity) {
    try {
      return new PartScanner(new ByteArrayInputStream(entity.toBytes()), entity, null)
          .part(0, Format.PLAIN);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Part part(int depth, Format fallback) throws IOException {
    MessageLimits.checkDepth(depth);
    MessageLimits.checkParts(parts++);
    StringBuilder text = new StringBuilder(depth == 0 ? 4096 : 128);
    boolean more = nextLine();
    for (; more && !lines.isEmptyLine(); more = nextLine()) {
      text.append(lines.octets().latin1());
      headerLines++;
      MessageLimits.checkHeader(text.length());
    }
    headerBytes += text.length();
    MessageLimits.checkPartHeaders(headerBytes, headerLines);
    Octets octets = Octets.ofLatin1(text.toString());
    Header header = known != null && known.octets().equals(octets) ? known : new Header(octets);
    Format format = Format.of(header, fallback);
    if (!more) {
      return new Part(header, Octets.EMPTY, format, Body.leaf(Span.EMPTY, stop != END));
    }
    Octets gap = lines.octets();
    long start = lines.end();
    Body body;
    if (format.holdsMessage()) {
      Part message = part(depth + 1, Format.PLAIN);
      body =
          new Body(
              List.of(Span.EMPTY, Span.EMPTY), List.of(message), List.of(), message.body.tight());
    } else if (format.boundary().isEmpty()) {
      skipContent();
      body = Body.leaf(spanFrom(start), isTight(start));
    } else {
      body = multipart(depth, format, start);
    }
    return new Part(header, gap, format, body);
  }

  private Body multipart(int depth, Format format, long start) throws IOException {
    Integer shadowed = open.put(format.boundary(), depth);
    List<Span> around = new ArrayList<>();
    List<Part> children = new ArrayList<>();
    skipContent();
    Span prologue = spanFrom(start);
    long done = start;
    while (stop == depth && !closing) {
      long childStart = lines.end();
      Part child =
          part(depth + 1, format.subtype().equals("digest") ? Format.MESSAGE : Format.PLAIN);
      if (stop != depth && lines.start() == childStart) {
        break; // The last boundary lacks its closing dashes.
      }
      around.add(new Span(added, done, childStart));
      children.add(child);
      done = child.body.tight() ? lines.start() : contentEnd();
    }
    open.compute(format.boundary(), (boundary, own) -> shadowed);
    List<Span> own = List.of(prologue);
    if (stop == depth) {
      long epilogue = lines.end();
      skipContent();
      own = List.of(prologue, spanFrom(epilogue));
    }
    around.add(spanFrom(done));
    return new Body(around, Collections.unmodifiableList(children), own, isTight(done));
  }

  /** The line end before a boundary belongs to the boundary (RFC 2046 §5.1.1). */
  private long contentEnd() {
    return stop == END ? lines.start() : lines.previousEnd();
  }

  private Span spanFrom(long start) {
    return new Span(added, start, Math.max(start, contentEnd()));
  }

  private boolean isTight(long contentStart) {
    return stop != END && contentStart > contentEnd();
  }

  private void skipContent() throws IOException {
    if (open.isEmpty()) {
      lines.skipRest();
    }
    boolean more = true;
    while (more) {
      more = nextLine();
    }
  }

  /** False at an open boundary and at the end. */
  private boolean nextLine() throws IOException {
    if (!lines.next()) {
      stop = END;
      return false;
    }
    if (open.isEmpty() || !lines.startsWithDashes()) {
      return true;
    }
    String name = lines.octets().trim().latin1().substring(2);
    Integer depth = open.get(name);
    closing = depth == null;
    if (depth == null && name.endsWith("--")) {
      depth = open.get(name.substring(0, name.length() - 2));
    }
    if (depth == null) {
      return true;
    }
    stop = depth;
    return false;
  }
}
