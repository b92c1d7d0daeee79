package org.sievewatch.config;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Reads text as editors and shells save it: UTF-8 or UTF-16, with any mark and any line ends. */
public final class TextFile {
  private static final int LIMIT = 4 << 20;

  private TextFile() {}

  /**
   * The text, with LF for line ends.
   *
   * @throws IOException with a message for the user, which starts with the file's name
   */
  public static String read(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(LIMIT + 1);
    } catch (NoSuchFileException missing) {
      throw new IOException(file + ": no such file.", missing);
    } catch (AccessDeniedException denied) {
      throw new IOException(file + ": this user may not read it.", denied);
    } catch (IOException other) {
      String why = Files.isDirectory(file) ? "it is a folder, not a file" : other.getMessage();
      throw new IOException(file + ": cannot be read: " + why + ".", other);
    }
    if (bytes.length > LIMIT) {
      throw new IOException(file + ": larger than the limit of 4 MiB. Is it the right file?");
    }
    return decode(bytes, file.toString());
  }

  /** The same for bytes from elsewhere; a message starts with {@code source}. */
  public static String decode(byte[] bytes, String source) throws IOException {
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean wrong =
        charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
    String read = tidy(text.flip().toString());
    if (wrong || read.indexOf('\0') >= 0) {
      int line =
          read.substring(0, wrong ? read.length() : read.indexOf('\0')).split("\n", -1).length;
      throw new IOException(
          source
              + ":"
              + line
              + ": this is not UTF-8; it may be Latin-1 or Windows-1252, which"
              + " cannot be detected reliably. Save it as UTF-8.");
    }
    return read;
  }

  /**
   * Adds lines to a file, in its own encoding and with its own line ends. No byte of it changes.
   */
  public static void append(Path file, String lines) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    String old = new String(bytes, charsetOf(bytes));
    String end = old.contains("\r\n") ? "\r\n" : "\n";
    String text = (old.isEmpty() || old.endsWith("\n") ? "" : "\n") + lines;
    Files.write(
        file,
        text.replace("\n", end).getBytes(charsetOf(bytes)),
        StandardOpenOption.APPEND,
        StandardOpenOption.SYNC);
  }

  static String tidy(String text) {
    int start = 0;
    while (start < text.length() && text.charAt(start) == '\uFEFF') {
      start++;
    }
    return text.substring(start).replace("\r\n", "\n").replace('\r', '\n');
  }

  /**
   * From the first two bytes. Without a mark, UTF-16 shows in the zero byte of its first character.
   */
  public static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
      return UTF_16BE;
    }
    return bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) ? UTF_16LE : UTF_8;
  }
}
