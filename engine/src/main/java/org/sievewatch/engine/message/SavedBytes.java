package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A saved message in memory. Most need no cleaning, and are then read where they lie. */
final class SavedBytes implements MessageSource {
  private final byte[] saved;
  private final SavedMessage cleaned;
  private @Nullable Boolean clean;

  SavedBytes(byte[] saved) {
    this.saved = saved;
    this.cleaned = new SavedMessage(() -> new ByteArrayInputStream(saved));
  }

  @Override
  public byte[] header() {
    String start = text(0);
    if (SavedMessage.startsClean(start)) {
      for (int end = start.indexOf('\n');
          end > 0 && saved[end - 1] == '\r';
          end = start.indexOf('\n', end + 1)) {
        if (end == 1 || saved[end - 2] == '\n') {
          return Arrays.copyOf(saved, end + 1);
        }
      }
    }
    return cleaned.header();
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
    if (clean == null) {
      clean = SavedMessage.startsClean(text(0)) && !hasBareLineFeed();
    }
    return clean;
  }

  private boolean hasBareLineFeed() {
    for (int from = 0; from < saved.length; from += ChunkStream.CHUNK) {
      String text = text(from);
      for (int end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) {
        if (from + end == 0 || saved[from + end - 1] != '\r') {
          return true;
        }
      }
    }
    return false;
  }

  /** A string is searched many times as fast as an array. */
  private String text(int from) {
    return new String(saved, from, Math.min(ChunkStream.CHUNK, saved.length - from), ISO_8859_1);
  }
}
