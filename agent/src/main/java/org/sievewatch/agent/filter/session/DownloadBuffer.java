package org.sievewatch.agent.filter.session;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Content;

/**
 * Holds a downloaded message, or a program's output: in memory while it is small, then in a private
 * file that dies with the process.
 */
public final class DownloadBuffer extends OutputStream implements Content {
  private static final int IN_MEMORY = 1 << 20;
  private static final int BUFFER = 1 << 16;

  private ByteArrayOutputStream head = new ByteArrayOutputStream();
  private @Nullable FileChannel file;
  private @Nullable String trouble;
  private long size;

  @Override
  public void write(int octet) throws IOException {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public void write(byte[] octets, int from, int length) throws IOException {
    size += length;
    if (file == null && head.size() + length <= IN_MEMORY) {
      head.write(octets, from, length);
      return;
    }
    try {
      if (file == null) {
        file =
            FileChannel.open(
                Files.createTempFile(
                    Path.of(System.getProperty("java.io.tmpdir")), "sievewatch-", ".eml"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        append(file, ByteBuffer.wrap(head.toByteArray()));
        head = new ByteArrayOutputStream();
      }
      append(file, ByteBuffer.wrap(octets, from, length));
    } catch (IOException full) {
      trouble = Failure.reason(full);
      discard(); // The room is free at once for the messages beside it.
      throw full;
    }
  }

  /** Why the message could not be written; else null. */
  public @Nullable String trouble() {
    return trouble;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public InputStream open() {
    return file == null
        ? new ByteArrayInputStream(head.toByteArray())
        : new BufferedInputStream(new Reading(file), BUFFER);
  }

  public void discard() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException unclosed) {
      throw new UncheckedIOException(unclosed);
    }
  }

  private static void append(FileChannel to, ByteBuffer octets) throws IOException {
    while (octets.hasRemaining()) {
      to.write(octets);
    }
  }

  /** Has a position of its own, since an edited message reads several slices at once. */
  private static final class Reading extends InputStream {
    private final FileChannel file;
    private long position;

    Reading(FileChannel file) {
      this.file = file;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count = file.read(ByteBuffer.wrap(into, from, length), position);
      position += Math.max(count, 0);
      return count;
    }

    @Override
    public long skip(long wanted) throws IOException {
      long skipped = Math.max(0, Math.min(wanted, file.size() - position));
      position += skipped;
      return skipped;
    }
  }
}
