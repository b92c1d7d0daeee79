package org.sievewatch.engine.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.sievewatch.engine.syntax.Token.Kind;

/** The tokens of RFC 5228 §8.1. A line may end in LF alone. */
final class Lexer {
  private static final String CURLY_QUOTES = "\u201C\u201D\u201E\u2018\u2019\u00AB\u00BB";

  private final byte[] in;
  private final Faults faults;
  private final Map<String, String> words = new HashMap<>();
  private int offset;
  private int line = 1;
  private int column = 1;
  private boolean sawLoneCr;

  Lexer(Source source, Faults faults) {
    this.in = source.octets();
    this.faults = faults;
  }

  Token next() {
    skipBlanks();
    Position at = here();
    int c = peek(0);
    if (c < 0) {
      return token(Kind.END, "", at);
    }
    if (c == '"') {
      return quoted(at);
    }
    if (isDigit(c)) {
      return number(at);
    }
    if (isLetter(c)) {
      String word = word();
      return word.equals("text") && peek(0) == ':'
          ? lines(at)
          : token(Kind.IDENTIFIER, shared(word), at);
    }
    if ((c == ':' || c == '$') && isLetter(peek(1))) {
      take();
      return token(c == ':' ? Kind.TAG : Kind.DOLLAR, shared((char) c + word()), at);
    }
    if ("[](){},;=".indexOf(c) >= 0) {
      return token(Kind.PUNCTUATION, String.valueOf((char) take()), at);
    }
    return stray(at);
  }

  private void skipBlanks() {
    while (true) {
      int c = peek(0);
      if (c == ' ' || c == '\t' || c == '\r' || c == '\n') {
        take();
      } else if (c == '#') {
        skipLine();
      } else if (c == '/' && peek(1) == '*') {
        bracketComment();
      } else if (c == '/' && peek(1) == '/') {
        faults.error(here(), "// begins no comment in Sieve", "use #");
        skipLine();
      } else {
        return;
      }
    }
  }

  private void skipLine() {
    while (peek(0) >= 0 && peek(0) != '\n') {
      take();
    }
  }

  private void bracketComment() {
    Position at = here();
    take();
    take();
    while (peek(0) != '*' || peek(1) != '/') {
      if (take() < 0) {
        faults.error(at, "this comment never ends", "close it with */");
        return;
      }
    }
    take();
    take();
  }

  private String word() {
    int from = offset;
    while (isLetter(peek(0)) || isDigit(peek(0))) {
      take();
    }
    return new String(in, from, offset - from, ISO_8859_1).toLowerCase(Locale.ROOT);
  }

  /** A long script repeats few words very often. */
  private String shared(String word) {
    return Objects.requireNonNullElse(words.putIfAbsent(word, word), word);
  }

  private Token number(Position at) {
    String word = word();
    int unit = "kmg".indexOf(word.charAt(word.length() - 1)) + 1;
    String digits = unit == 0 ? word : word.substring(0, word.length() - 1);
    if (!digits.chars().allMatch(Lexer::isDigit)) {
      return bad(at, "this is not a number", "write digits, then K, M or G if you like: 100K");
    }
    try {
      long value = Math.multiplyExact(Long.parseLong(digits), 1L << (10 * unit));
      return new Token(Kind.NUMBER, word, value, at, here());
    } catch (NumberFormatException | ArithmeticException e) {
      return bad(at, "this number is too large", "the largest is " + Long.MAX_VALUE);
    }
  }

  private Token quoted(Position at) {
    StringBuilder text = new StringBuilder();
    take();
    while (peek(0) != '"') {
      if (peek(0) == '\\') {
        take();
      }
      if (peek(0) < 0) {
        return bad(at, "this string never ends", "a \" is missing, here or in an earlier string");
      }
      append(text);
    }
    take();
    return string(text, at);
  }

  private Token lines(Position at) {
    take();
    while (peek(0) == ' ' || peek(0) == '\t' || peek(0) == '\r') {
      take();
    }
    if (peek(0) != '#' && peek(0) != '\n') {
      faults.error(here(), "nothing but a comment may follow text:", "begin on the next line");
    }
    skipLine();
    take();
    StringBuilder text = new StringBuilder();
    while (peek(0) >= 0) {
      if (peek(0) == '.') {
        int next = peek(peek(1) == '\r' ? 2 : 1);
        if (next == '\n' || next < 0) {
          take();
          return string(text, at);
        }
        if (peek(1) == '.') {
          take();
        }
      }
      int start = line;
      while (line == start && peek(0) >= 0) {
        append(text);
      }
    }
    return bad(at, "this text: never ends", "end it with a line that holds only a dot");
  }

  private void append(StringBuilder text) {
    if (peek(0) == '\r' && peek(1) == '\n') {
      take();
    }
    int c = take();
    if (c == '\n') {
      text.append('\r');
    }
    text.append((char) c);
  }

  private Token string(StringBuilder text, Position at) {
    String octets = text.toString();
    byte[] bytes = octets.getBytes(ISO_8859_1);
    // RFC 5228 §2.1 allows any octets, but they would never match decoded mail.
    if (!Arrays.equals(bytes, new String(bytes, UTF_8).getBytes(UTF_8))) {
      faults.warning(
          at,
          "this string is not UTF-8; the file may be in Latin-1 or Windows-1252",
          "save the script as UTF-8");
    }
    return token(Kind.STRING, octets, at);
  }

  private Token stray(Position at) {
    int c = character();
    if (c == '\'' || CURLY_QUOTES.indexOf(c) >= 0) {
      while (peek(0) >= 0 && peek(0) != '\n') {
        int next = character();
        if (next == '"' || next == '\'' || CURLY_QUOTES.indexOf(next) >= 0) {
          break;
        }
      }
      String kind = c == '\'' ? "a single quote" : "a curly quote, as word processors write them,";
      return bad(at, kind + " cannot begin a string", "use straight double quotes: \"");
    }
    if (c == 0xFFFD) {
      return bad(
          at,
          "this is not UTF-8; the file may be in Latin-1 or Windows-1252",
          "save the script as UTF-8, with straight quotes");
    }
    if (c == 0xA0) {
      return bad(at, "this is a no-break space, as web pages have them", "type a plain space");
    }
    String shown = c > ' ' && c < 127 ? "'" + (char) c + "'" : String.format("U+%04X", c);
    return bad(at, "the character " + shown + " is not allowed here", "text goes in double quotes");
  }

  private int character() {
    int from = offset;
    if (take() > 127) {
      while ((peek(0) & 0xC0) == 0x80) {
        take();
      }
    }
    return new String(in, from, offset - from, UTF_8).codePointAt(0);
  }

  private Token bad(Position at, String text, String fix) {
    faults.error(at, text, fix);
    return token(Kind.BAD, "", at);
  }

  private Token token(Kind kind, String text, Position at) {
    return new Token(kind, text, 0, at, here());
  }

  private Position here() {
    return new Position(offset, line, column);
  }

  private int peek(int ahead) {
    return offset + ahead < in.length ? in[offset + ahead] & 0xFF : -1;
  }

  private int take() {
    int c = peek(0);
    if (c < 0) {
      return c;
    }
    if (c == 0) {
      faults.error(here(), "a script cannot hold a NUL character", "is this a text file?");
    } else if (c == '\r' && peek(1) != '\n' && !sawLoneCr) {
      sawLoneCr = true;
      faults.error(here(), "a line ends in CR alone", "save the script with LF or CRLF line ends");
    }
    offset++;
    if (c == '\n') {
      line++;
      column = 1;
    } else if ((c & 0xC0) != 0x80) {
      column++;
    }
    return c;
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isLetter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }
}
