package org.sievewatch.engine.message;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** A MIME part, or the message itself: its header, and where its content lies. Immutable. */
public final class Part {
  /**
   * What the header said when the part was read. Later edits of the header do not change how the
   * body is read (RFC 5293 §7).
   */
  record Format(String type, String subtype, String encoding, String charset, String boundary) {
    static final Format PLAIN = new Format("text", "plain", "", "", "");
    static final Format MESSAGE = new Format("message", "rfc822", "", "", "");

    static Format of(Header header, Format fallback) {
      List<Field> encodings = header.fields("Content-Transfer-Encoding");
      String encoding =
          encodings.isEmpty()
              ? ""
              : lower(
                  new MimeValue(Octets.ofLatin1(encodings.get(0).raw().latin1().replace('"', ' ')))
                      .type());
      List<Field> types = header.fields("Content-Type");
      MimeValue value = types.isEmpty() ? null : types.get(0).mimeValue();
      if (value == null || value.type().isEmpty() || value.subtype().isEmpty()) {
        return new Format(
            fallback.type,
            fallback.subtype,
            encoding,
            value == null ? "" : value.literal("charset"),
            "");
      }
      String type = lower(value.type());
      String boundary = type.equals("multipart") ? value.literal("boundary").stripTrailing() : "";
      return new Format(type, lower(value.subtype()), encoding, value.literal("charset"), boundary);
    }

    private static String lower(String token) {
      return token.toLowerCase(Locale.ROOT);
    }

    boolean holdsMessage() {
      return type.equals("message")
          && (subtype.equals("rfc822") || subtype.equals("global"))
          && !encoding.equals("base64")
          && !encoding.equals("quoted-printable");
    }
  }

  /**
   * The body: {@code around[0] children[0] around[1] ... around[n]}.
   *
   * @param own what is this part's alone: a leaf's content, a multipart's prologue and epilogue
   * @param tight whether the next boundary follows with no line end of its own before it
   */
  record Body(List<Span> around, List<Part> children, List<Span> own, boolean tight) {
    static Body leaf(Span content, boolean tight) {
      return new Body(List.of(content), List.of(), List.of(content), tight);
    }
  }

  private final Header header;

  /** The empty line after the header; without one there is no body. */
  final Octets gap;

  final Format format;
  final Body body;
  private final int height;
  private final int descendants;

  Part(Header header, Octets gap, Format format, Body body) {
    this.header = header;
    this.gap = gap;
    this.format = format;
    this.body = body;
    int levels = 0;
    int count = 0;
    for (Part child : body.children) {
      levels = Math.max(levels, child.height + 1);
      count += child.descendants + 1;
    }
    MessageLimits.checkHeader(header.octets().length());
    MessageLimits.checkDepth(levels);
    MessageLimits.checkParts(count);
    this.height = levels;
    this.descendants = count;
  }

  public Header header() {
    return header;
  }

  /** In lower case; where Content-Type is missing or broken, the default (RFC 2045 §5.2). */
  public String type() {
    return format.type;
  }

  public String subtype() {
    return format.subtype;
  }

  /** Whether its transfer encoding and its charset are known ones. */
  public boolean isDecodable() {
    return Decoding.knows(format.encoding) && Charsets.find(format.charset) != null;
  }

  /** Whether an empty line follows the header. */
  public boolean hasBody() {
    return !gap.isEmpty();
  }

  /** The number of parts below this one. */
  public int descendants() {
    return descendants;
  }

  /** The parts of a multipart, or the message in a {@code message/rfc822}. */
  public List<Part> children() {
    return body.children;
  }

  /** This part and all below it, depth first. */
  public List<Part> walk() {
    List<Part> all = new ArrayList<>(descendants + 1);
    walk(all);
    return all;
  }

  private void walk(List<Part> all) {
    all.add(this);
    for (Part child : body.children) {
      child.walk(all);
    }
  }

  Part withHeader(Header edited) {
    return new Part(edited, gap, format, body);
  }

  Part withChild(int index, Part child) {
    List<Part> children = new ArrayList<>(body.children);
    children.set(index, child);
    return new Part(
        header,
        gap,
        format,
        new Body(body.around, Collections.unmodifiableList(children), body.own, body.tight));
  }

  /** Adds all of this part's octets. */
  List<Span> spans(List<Span> spans) {
    spans.add(Span.of(header.octets()));
    spans.add(Span.of(gap));
    return bodySpans(spans);
  }

  List<Span> bodySpans(List<Span> spans) {
    for (int i = 0; i < body.children.size(); i++) {
      spans.add(body.around.get(i));
      body.children.get(i).spans(spans);
    }
    spans.add(body.around.get(body.children.size()));
    return spans;
  }
}
