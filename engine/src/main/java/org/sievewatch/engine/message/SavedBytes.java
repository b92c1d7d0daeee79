package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** A saved message in memory. Most need no cleaning, and are then read where they lie. */
final class SavedBytes implements MessageSource {
  private static final int WINDOW = SavedMessage.SNIFFED;

  private final byte[] saved;
  private final SavedMessage cleaned;

  /** How far the octets are known to need no cleaning. */
  private int checked;

  private int headerEnd = -1;
  private boolean dirty;

  SavedBytes(byte[] saved) {
    this.saved = saved;
    this.cleaned = new SavedMessage(() -> new ByteArrayInputStream(saved));
  }

  @Override
  public byte[] header() {
    while (headerEnd < 0 && !dirty && checked < saved.length) {
      checkMore();
    }
    return headerEnd < 0 ? cleaned.header() : Arrays.copyOf(saved, headerEnd);
  }

  @Override
  public long size() {
    return isClean() ? saved.length : cleaned.size();
  }

  @Override
  public InputStream open() throws IOException {
    return isClean() ? new ByteArrayInputStream(saved) : cleaned.open();
  }

  private boolean isClean() {
    while (!dirty && checked < saved.length) {
      checkMore();
    }
    return !dirty;
  }

  private void checkMore() {
    // A string is searched many times as fast as an array.
    String text = new String(saved, checked, Math.min(WINDOW, saved.length - checked), ISO_8859_1);
    dirty = checked == 0 && !SavedMessage.startsClean(text);
    for (int at = text.indexOf('\n'); at >= 0 && !dirty; at = text.indexOf('\n', at + 1)) {
      int end = checked + at;
      dirty = end == 0 || saved[end - 1] != '\r';
      if (!dirty && headerEnd < 0 && (end == 1 || saved[end - 2] == '\n')) {
        headerEnd = end - 1;
      }
    }
    checked += text.length();
  }
}
