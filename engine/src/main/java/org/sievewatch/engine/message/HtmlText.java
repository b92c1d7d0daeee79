package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import org.jsoup.nodes.Entities;
import org.jspecify.annotations.Nullable;

/**
 * The text that UTF-8 HTML shows: no tags, comments, scripts or styles, entities decoded, and each
 * run of white space or block boundaries as one space. jsoup's parser would hold a whole text node.
 */
final class HtmlText extends ChunkStream {
  private static final int LONGEST_NAME = 32;
  private static final Set<String> BLOCKS =
      Set.of(
          "address",
          "article",
          "aside",
          "blockquote",
          "body",
          "br",
          "caption",
          "center",
          "dd",
          "div",
          "dl",
          "dt",
          "fieldset",
          "figure",
          "footer",
          "form",
          "h1",
          "h2",
          "h3",
          "h4",
          "h5",
          "h6",
          "header",
          "hr",
          "li",
          "main",
          "nav",
          "ol",
          "option",
          "p",
          "pre",
          "section",
          "table",
          "td",
          "th",
          "title",
          "tr",
          "ul");

  private enum State {
    TEXT,
    ENTITY,
    NAME,
    TAG,
    VALUE,
    QUOTED,
    COMMENT,
    HIDDEN
  }

  private final byte[] in = new byte[CHUNK];
  private final StringBuilder out = new StringBuilder();
  private final StringBuilder name = new StringBuilder();
  private State state = State.TEXT;
  private boolean started;
  private boolean space;
  private boolean held;
  private char quote;

  /** The tag that ends the script or style that is being skipped; else empty. */
  private String hiddenUntil = "";

  /** How much of the end of a comment, script or style has been seen. */
  private int seen;

  HtmlText(InputStream html) {
    super(html);
  }

  @Override
  @Nullable ByteBuffer next() throws IOException {
    int count = source.read(in);
    out.setLength(0);
    for (int i = 0; i < count; i++) {
      accept((char) (in[i] & 0xff));
    }
    if (count < 0 && state == State.ENTITY) {
      accept(' ');
    }
    return count < 0 && out.isEmpty() ? null : ByteBuffer.wrap(out.toString().getBytes(ISO_8859_1));
  }

  private void accept(char c) {
    state =
        switch (state) {
          case TEXT -> text(c);
          case ENTITY -> entity(c);
          case NAME -> name(c);
          case TAG -> tag(c);
          case VALUE -> value(c);
          case QUOTED -> c == quote ? State.TAG : State.QUOTED;
          case COMMENT -> comment(c);
          case HIDDEN -> hidden(c);
        };
  }

  private State text(char c) {
    if (c == '<' || c == '&') {
      name.setLength(0);
      return c == '<' ? State.NAME : State.ENTITY;
    }
    show(c);
    return State.TEXT;
  }

  /** Holds 0xC2 back, to see whether it starts a no-break space. */
  private void show(char octet) {
    if (Octets.isSpace(octet) || (held && octet == 0xa0)) {
      space = started;
    } else if (octet != 0xc2) {
      if (space) {
        out.append(' ');
      }
      if (held) {
        out.append((char) 0xc2);
      }
      out.append(octet);
      space = false;
      started = true;
    }
    held = octet == 0xc2;
  }

  private void show(String text) {
    String octets = Octets.of(text).latin1();
    for (int i = 0; i < octets.length(); i++) {
      show(octets.charAt(i));
    }
  }

  private State entity(char c) {
    if (name.length() < LONGEST_NAME && (isLetter(c) || (c >= '0' && c <= '9') || c == '#')) {
      name.append(c);
      return State.ENTITY;
    }
    String character = character(name.toString(), c == ';');
    show(character.isEmpty() ? "&".concat(name.toString()) : character);
    return c == ';' && !character.isEmpty() ? State.TEXT : text(c);
  }

  private static String character(String entity, boolean closed) {
    if (!entity.startsWith("#")) {
      return closed || Entities.isBaseNamedEntity(entity) ? Entities.getByName(entity) : "";
    }
    int radix = entity.regionMatches(true, 1, "x", 0, 1) ? 16 : 10;
    int code = 0;
    for (int i = radix == 16 ? 2 : 1; i < entity.length(); i++) {
      int digit = Character.digit(entity.charAt(i), radix);
      code = code * radix + digit;
      if (digit < 0 || code > Character.MAX_CODE_POINT) {
        return "";
      }
    }
    if (code == 0) {
      return "";
    }
    // HTML reads 128 to 159 as Windows-1252.
    return code < 256
        ? Charsets.repair(Octets.of(new byte[] {(byte) code})).toString()
        : Character.toString(code);
  }

  private State name(char c) {
    if (name.isEmpty() && !isLetter(c) && "/!?".indexOf(c) < 0) {
      show('<');
      return text(c);
    }
    if (c != '>'
        && !Octets.isSpace(c)
        && (c != '/' || name.isEmpty())
        && name.length() < LONGEST_NAME) {
      name.append(Character.toLowerCase(c));
      seen = 0;
      return name.length() == 3 && name.indexOf("!--") == 0 ? State.COMMENT : State.NAME;
    }
    String tag = name.toString();
    if (BLOCKS.contains(tag.startsWith("/") ? tag.substring(1) : tag)) {
      show(' ');
    }
    hiddenUntil = tag.equals("script") || tag.equals("style") ? "</".concat(tag) : "";
    return tag(c);
  }

  private State tag(char c) {
    if (c == '>') {
      return hiddenUntil.isEmpty() ? State.TEXT : State.HIDDEN;
    }
    return c == '=' ? State.VALUE : State.TAG;
  }

  private State value(char c) {
    if (c == '"' || c == '\'') {
      quote = c;
      return State.QUOTED;
    }
    return Octets.isSpace(c) ? State.VALUE : tag(c);
  }

  private State comment(char c) {
    boolean ended = c == '>' && seen >= 2;
    seen = c == '-' ? seen + 1 : 0;
    return ended ? State.TEXT : State.COMMENT;
  }

  private State hidden(char c) {
    if (Character.toLowerCase(c) == hiddenUntil.charAt(seen)) {
      seen++;
    } else {
      seen = c == '<' ? 1 : 0;
    }
    if (seen < hiddenUntil.length()) {
      return State.HIDDEN;
    }
    hiddenUntil = "";
    return State.TAG;
  }

  private static boolean isLetter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }
}
