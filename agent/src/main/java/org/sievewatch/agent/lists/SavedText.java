package org.sievewatch.agent.lists;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Text as editors and spreadsheets save it. */
public final class SavedText {
  private SavedText() {}

  /** Reads UTF-8 or UTF-16, with or without a byte order mark, and else Windows-1252. */
  public static String decode(byte[] bytes) throws IOException {
    String text = guess(bytes);
    if (text.indexOf('\0') >= 0) {
      throw new IOException("it is not text; save it as plain text");
    }
    // Files that were joined have a mark in the middle too.
    return text.replace("\uFEFF", "");
  }

  private static String guess(byte[] bytes) {
    if (bytes.length >= 2) {
      if ((bytes[0] == -1 && bytes[1] == -2) || (bytes[0] != 0 && bytes[1] == 0)) {
        return new String(bytes, StandardCharsets.UTF_16LE);
      }
      if ((bytes[0] == -2 && bytes[1] == -1) || bytes[0] == 0) {
        return new String(bytes, StandardCharsets.UTF_16BE);
      }
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
