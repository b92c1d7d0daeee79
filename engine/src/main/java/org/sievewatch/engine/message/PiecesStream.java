package org.sievewatch.engine.message;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** Reads the pieces of an {@link Outline}, which hold at least a message's start and its end. */
final class PiecesStream extends InputStream {
  private final NavigableMap<Long, byte[]> pieces;
  private final long size;
  private final @Nullable MessageSource whole;
  private @Nullable InputStream rest;
  private long position;

  private PiecesStream(
      NavigableMap<Long, byte[]> pieces, long size, @Nullable MessageSource whole) {
    this.pieces = pieces;
    this.size = size;
    this.whole = whole;
  }

  /** For finding the parts, and for nothing else: letters stand in for the gaps. */
  static InputStream withFiller(NavigableMap<Long, byte[]> pieces, long size) {
    return new PiecesStream(pieces, size, null);
  }

  /** The true octets. From the first gap that is read and not skipped, they come from whole. */
  static InputStream withRestFrom(
      NavigableMap<Long, byte[]> pieces, long size, MessageSource whole) {
    return new PiecesStream(pieces, size, whole);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (rest != null) {
      return rest.read(into, offset, length);
    }
    if (position == size) {
      return -1;
    }
    Map.Entry<Long, byte[]> piece = requireNonNull(pieces.floorEntry(position));
    int at = (int) (position - piece.getKey());
    int count;
    if (at < piece.getValue().length) {
      count = Math.min(length, piece.getValue().length - at);
      System.arraycopy(piece.getValue(), at, into, offset, count);
    } else if (whole == null) {
      count = (int) Math.min(length, requireNonNull(pieces.higherKey(position)) - position);
      Arrays.fill(into, offset, offset + count, (byte) 'x');
    } else {
      rest = whole.open();
      rest.skipNBytes(position);
      return rest.read(into, offset, length);
    }
    position += count;
    return count;
  }

  @Override
  public long skip(long wanted) throws IOException {
    if (rest != null) {
      return rest.skip(wanted);
    }
    long skipped = Math.max(0, Math.min(wanted, size - position));
    position += skipped;
    return skipped;
  }

  @Override
  public void close() throws IOException {
    if (rest != null) {
      rest.close();
    }
  }
}
