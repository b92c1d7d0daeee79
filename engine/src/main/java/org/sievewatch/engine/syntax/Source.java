package org.sievewatch.engine.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A script's text in UTF-8, without a byte-order mark. */
public final class Source {
  private static final int WINDOW = 100;

  private final String name;
  private final byte[] octets;

  /** Takes UTF-8, or UTF-16 as Windows tools write it. */
  public Source(String name, byte[] file) {
    this.name = name;
    byte[] utf8 = file;
    if (startsWith(file, 0xFF, 0xFE) || (file.length > 1 && file[0] != 0 && file[1] == 0)) {
      utf8 = new String(file, StandardCharsets.UTF_16LE).getBytes(UTF_8);
    } else if (startsWith(file, 0xFE, 0xFF) || (file.length > 1 && file[0] == 0 && file[1] != 0)) {
      utf8 = new String(file, StandardCharsets.UTF_16BE).getBytes(UTF_8);
    }
    this.octets = Arrays.copyOfRange(utf8, startsWith(utf8, 0xEF, 0xBB, 0xBF) ? 3 : 0, utf8.length);
  }

  public String name() {
    return name;
  }

  public String text() {
    return new String(octets, UTF_8);
  }

  byte[] octets() {
    return octets;
  }

  /** The characters of a quoted string that follow a lone backslash, which Sieve drops. */
  public String needlesslyEscaped(Argument string) {
    StringBuilder escaped = new StringBuilder();
    boolean quoted = octets[string.at().offset()] == '"';
    for (int i = string.at().offset(); quoted && i < string.end(); i++) {
      if (octets[i] == '\\' && octets[++i] != '\\' && octets[i] != '"') {
        escaped.append((char) (octets[i] & 0xFF));
      }
    }
    return escaped.toString();
  }

  /** Part of a line, safe to print, and the index in it of a position. */
  public record Excerpt(String text, int caret) {}

  /** The line that holds this position, cut to a window round it. */
  public Excerpt excerpt(Position at) {
    int from = at.offset();
    while (from > 0 && octets[from - 1] != '\n' && !atEdge(at.offset() - from, from)) {
      from--;
    }
    int to = at.offset();
    while (to < octets.length && octets[to] != '\n' && !atEdge(to - at.offset(), to)) {
      to++;
    }
    String before = (from > 0 && octets[from - 1] != '\n' ? "..." : "") + show(from, at.offset());
    String after = show(at.offset(), to) + (to < octets.length && octets[to] != '\n' ? "..." : "");
    before = before.stripLeading();
    return new Excerpt((before + after).stripTrailing(), before.codePointCount(0, before.length()));
  }

  private boolean atEdge(int distance, int offset) {
    return distance >= WINDOW + 3 || (distance >= WINDOW && (octets[offset] & 0xC0) != 0x80);
  }

  private String show(int from, int to) {
    char[] text = new String(octets, from, to - from, UTF_8).toCharArray();
    for (int i = 0; i < text.length; i++) {
      if (Character.isISOControl(text[i])) {
        text[i] = ' ';
      }
    }
    return new String(text);
  }

  private static boolean startsWith(byte[] octets, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i >= octets.length || (octets[i] & 0xFF) != prefix[i]) {
        return false;
      }
    }
    return true;
  }
}
