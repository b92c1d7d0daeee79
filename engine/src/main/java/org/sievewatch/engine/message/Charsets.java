package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns text in the charset that a sender named into UTF-8. */
final class Charsets {
  private Charsets() {}

  /** The charset for a label; for an unknown one UTF-8, see {@link #repair}. */
  static Charset named(String label) {
    return Objects.requireNonNullElse(find(label), UTF_8);
  }

  /** Mailers name a small charset and send its vendor's superset, so that is the one returned. */
  static @Nullable Charset find(String label) {
    String key = key(label);
    if (key.equals("utf7") || key.endsWith("unicode11utf7") || key.equals("xunicode20utf7")) {
      return Utf7.CHARSET;
    }
    String superset =
        switch (key) {
          case "", "utf8", "usascii", "ascii", "ansix341968", "unicode11utf8" -> "UTF-8";
          case "iso88591", "latin1", "windows1252", "win1252", "ansi" -> "windows-1252";
          case "iso88599", "latin5" -> "windows-1254";
          case "iso88598i", "iso88598e" -> "ISO-8859-8";
          case "iso88596i", "iso88596e" -> "ISO-8859-6";
          case "iso885911", "tis620", "windows874", "cp874" -> "x-windows-874";
          case "gb2312", "gb231280", "gb2312charset", "gbk", "xgbk", "euccn", "cp936" -> "GB18030";
          case "ksc56011987", "ksc5601", "euckr", "cp949", "uhc" -> "x-windows-949";
          case "shiftjis", "sjis", "xsjis", "cp932" -> "windows-31j";
          case "chinesebig5", "xxbig5" -> "Big5";
          case "macintosh", "mac" -> "x-MacRoman";
          case "win1250", "xcp1250" -> "windows-1250";
          case "win1251", "xcp1251" -> "windows-1251";
          default -> null;
        };
    return superset != null && Charset.isSupported(superset)
        ? Charset.forName(superset)
        : Installed.BY_KEY.get(key);
  }

  static Octets toUtf8(Octets text, Charset charset) {
    return charset.equals(UTF_8) ? repair(text) : Octets.of(new String(text.toBytes(), charset));
  }

  /** Keeps valid UTF-8, and reads every other octet as Windows-1252, which it nearly always is. */
  static Octets repair(Octets text) {
    if (text.isAscii()) {
      return text;
    }
    ByteBuffer in = ByteBuffer.wrap(text.toBytes());
    CharBuffer out = CharBuffer.allocate(text.length());
    decode(decoder(UTF_8), in, out, true);
    return Octets.of(out.flip().toString());
  }

  /** A decoder for {@link #decode}. */
  static CharsetDecoder decoder(Charset charset) {
    CodingErrorAction action =
        charset.equals(UTF_8) ? CodingErrorAction.REPORT : CodingErrorAction.REPLACE;
    return charset.newDecoder().onMalformedInput(action).onUnmappableCharacter(action);
  }

  static void decode(CharsetDecoder decoder, ByteBuffer in, CharBuffer out, boolean last) {
    while (decoder.decode(in, out, last).isError()) {
      out.put(Western.CHARACTERS.charAt(in.get() & 0xff));
    }
  }

  private static String key(String label) {
    StringBuilder key = new StringBuilder();
    for (int i = 0; i < label.length(); i++) {
      if (Character.isLetterOrDigit(label.charAt(i))) {
        key.append(Character.toLowerCase(label.charAt(i)));
      }
    }
    return key.toString();
  }

  private static final class Western {
    static final String CHARACTERS = characters();

    private static String characters() {
      byte[] all = new byte[256];
      for (int i = 0; i < all.length; i++) {
        all[i] = (byte) i;
      }
      return new String(all, Charset.forName("windows-1252"));
    }
  }

  /** A table, since {@link Charset#forName} searches the class path for each unknown name. */
  private static final class Installed {
    static final Map<String, Charset> BY_KEY = table();

    private static Map<String, Charset> table() {
      Map<String, Charset> table = new HashMap<>();
      for (Charset charset : Charset.availableCharsets().values()) {
        table.put(key(charset.name()), charset);
        for (String alias : charset.aliases()) {
          table.putIfAbsent(key(alias), charset);
        }
      }
      return table;
    }
  }
}
