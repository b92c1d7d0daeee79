package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * A message as programs save it. Line ends become CRLF, UTF-16 becomes UTF-8, and a byte-order mark
 * and an mbox {@code From } line are dropped, so that it reads as it would from a server.
 */
final class SavedMessage implements MessageSource {
  /** Opens the saved octets, each time from their start. */
  interface Opener {
    InputStream open() throws IOException;
  }

  static final int SNIFFED = 1024;

  private final Opener opener;
  private long size = -1;

  SavedMessage(Opener opener) {
    this.opener = opener;
  }

  @Override
  public byte[] header() {
    try (InputStream in = open()) {
      return Lines.headerOf(in);
    } catch (IOException e) {
      throw Unavailable.reading(e);
    }
  }

  @Override
  public long size() {
    if (size < 0) {
      try (InputStream in = open()) {
        size = in.transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    }
    return size;
  }

  @Override
  public InputStream open() throws IOException {
    InputStream saved = opener.open();
    try {
      return clean(saved);
    } catch (IOException e) {
      saved.close();
      throw e;
    }
  }

  private static InputStream clean(InputStream saved) throws IOException {
    InputStream in = saved;
    String start = sniff(in);
    Charset wide = wideCharset(start);
    if (wide != null) {
      in = new Utf8Stream(unread(start, in), wide);
      start = sniff(in);
    }
    return new CrlfStream(unread(start.substring(preamble(start)), in), hasOnlyCr(start));
  }

  /** Whether a message that starts so needs no more than its line feeds looked at. */
  static boolean startsClean(String start) {
    return wideCharset(start) == null && !hasOnlyCr(start) && preamble(start) == 0;
  }

  private static boolean hasOnlyCr(String start) {
    return start.indexOf('\n') < 0 && start.lastIndexOf('\r', start.length() - 2) >= 0;
  }

  /** The length of the byte-order mark and the mbox line. */
  private static int preamble(String start) {
    int mark = start.startsWith("\u00ef\u00bb\u00bf") ? 3 : 0;
    boolean mbox =
        start.startsWith("From ", mark) && !start.substring(mark + 4).trim().startsWith(":");
    return mbox ? Math.max(mark, start.indexOf(hasOnlyCr(start) ? '\r' : '\n') + 1) : mark;
  }

  private static String sniff(InputStream in) throws IOException {
    return new String(in.readNBytes(SNIFFED), ISO_8859_1);
  }

  private static InputStream unread(String start, InputStream rest) {
    return new SequenceInputStream(new ByteArrayInputStream(start.getBytes(ISO_8859_1)), rest);
  }

  /** A header starts in ASCII, so UTF-16 shows even without its mark. */
  private static @Nullable Charset wideCharset(String start) {
    if (start.startsWith("\u00ff\u00fe")
        || (start.startsWith("\0", 1) && start.startsWith("\0", 3))) {
      return StandardCharsets.UTF_16LE;
    }
    if (start.startsWith("\u00fe\u00ff") || (start.startsWith("\0") && start.startsWith("\0", 2))) {
      return StandardCharsets.UTF_16BE;
    }
    return null;
  }
}
