package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.HexFormat;

/**
 * Decodes RFC 2047 words, with RFC 2231 §5 languages, in linear time (mime4j's decoder does
 * neither). As mail readers do, it accepts words that touch other text, hold spaces or split a
 * character.
 */
final class EncodedWords {
  private final String text;
  private final StringBuilder decoded = new StringBuilder();
  private final StringBuilder pending = new StringBuilder();
  private Charset pendingCharset = UTF_8;

  private EncodedWords(String text) {
    this.text = text;
  }

  /** The value as valid UTF-8. */
  static Octets decode(Octets value) {
    return value.latin1().contains("=?")
        ? new EncodedWords(value.latin1()).decode()
        : Charsets.repair(value);
  }

  private Octets decode() {
    int done = 0;
    for (int at = text.indexOf("=?"); at >= 0; at = text.indexOf("=?", Math.max(done, at + 1))) {
      int mark = text.indexOf('?', at + 2);
      int end = mark < 0 ? -1 : endOfWord(mark);
      if (end < 0) {
        continue;
      }
      Octets between = Octets.ofLatin1(text.substring(done, at));
      if (done == 0 || !between.trim().isEmpty()) {
        plain(between);
      }
      word(text.substring(at + 2, mark), text.charAt(mark + 1), text.substring(mark + 3, end));
      done = end + 2;
    }
    plain(Octets.ofLatin1(text.substring(done)));
    return Octets.ofLatin1(decoded.toString());
  }

  /** Where the closing {@code ?=} stands, given the question mark after the charset; or -1. */
  private int endOfWord(int mark) {
    if (!text.startsWith("?", mark + 2) || "bBqQ".indexOf(text.charAt(mark + 1)) < 0) {
      return -1;
    }
    int end = text.indexOf('?', mark + 3);
    // Some mailers leave a question mark unencoded; "=?" would be the next word.
    while (end >= 0 && !text.startsWith("?=", end)) {
      end = text.charAt(end - 1) == '=' ? -1 : text.indexOf('?', end + 1);
    }
    return end;
  }

  private void plain(Octets part) {
    flush();
    decoded.append(Charsets.repair(part).latin1());
  }

  private void word(String label, char encoding, String payload) {
    int language = label.indexOf('*');
    Charset charset = Charsets.named(language < 0 ? label : label.substring(0, language));
    // Each UTF-16 word has a byte-order mark of its own, and each UTF-7 word starts unshifted.
    if (!charset.equals(pendingCharset)
        || charset.name().equals("UTF-16")
        || charset.equals(Utf7.CHARSET)) {
      flush();
    }
    pendingCharset = charset;
    if (encoding == 'b' || encoding == 'B') {
      base64(payload);
    } else {
      pending.append(unescape(payload.replace('_', ' '), '='));
    }
  }

  private void flush() {
    decoded.append(Charsets.toUtf8(Octets.ofLatin1(pending.toString()), pendingCharset).latin1());
    pending.setLength(0);
  }

  private void base64(String payload) {
    int bits = 0;
    int count = 0;
    for (int i = 0; i < payload.length(); i++) {
      int digit =
          "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="
              .indexOf(payload.charAt(i));
      if (digit == 64) {
        count = 0;
      } else if (digit >= 0) {
        bits = bits << 6 | digit;
        count += 6;
        if (count >= 8) {
          count -= 8;
          pending.append((char) (bits >> count & 0xff));
        }
      }
    }
  }

  /** Replaces each escape that two hexadecimal digits follow by that octet. */
  static String unescape(String text, char escape) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) == escape
          && i + 2 < text.length()
          && HexFormat.isHexDigit(text.charAt(i + 1))
          && HexFormat.isHexDigit(text.charAt(i + 2))) {
        out.append((char) HexFormat.fromHexDigits(text, i + 1, i + 3));
        i += 2;
      } else {
        out.append(text.charAt(i));
      }
    }
    return out.toString();
  }
}
