package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import org.eclipse.angus.mail.iap.ByteArray;
import org.eclipse.angus.mail.iap.ResponseInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into replies. Angus's own has no limit, and takes a text that ends in {5} for a
 * literal (RFC 3501 §9 has none there), so a folder's name in a refusal would swallow the next.
 */
final class Replies extends ResponseInputStream {
  /** Room for a SEARCH that finds three million messages. */
  private static final int LARGEST = 32 << 20;

  private static final int SMALL = 512;
  private static final List<String> STATUSES = List.of("OK", "NO", "BAD", "BYE", "PREAUTH");

  private static final byte[] UNTAGGED_OK = "* OK ".getBytes(US_ASCII);

  private final InputStream source;
  private final byte[] buffer = new byte[8192];
  private int at;
  private int end;
  private byte[] reply = new byte[SMALL];
  private int length;

  Replies(InputStream source) {
    super(InputStream.nullInputStream());
    this.source = source;
  }

  /** The next reply with its literals, in an array that the one after it overwrites. */
  @Override
  public ByteArray readResponse(@Nullable ByteArray unused) throws IOException {
    length = 0;
    await();
    if (buffer[at] == '[') {
      // Exchange has sent [COPYUID ...] as a line of its own.
      System.arraycopy(UNTAGGED_OK, 0, reply, 0, UNTAGGED_OK.length);
      length = UNTAGGED_OK.length;
    }
    readLine();
    long literal = literal(0);
    for (boolean more = literal >= 0 && isData(); more; more = literal >= 0) {
      reserve(literal);
      for (long stop = length + literal; length < stop; ) {
        await();
        take((int) Math.min(stop - length, end - at));
      }
      int lineStart = length;
      readLine();
      literal = literal(lineStart);
    }
    return new ByteArray(reply, 0, length);
  }

  private void readLine() throws IOException {
    int start = length;
    do {
      await();
      int stop = at;
      while (stop < end - 1 && buffer[stop] != '\n') {
        stop++;
      }
      take(stop + 1 - at);
    } while (length - start < 2 || reply[length - 1] != '\n' || reply[length - 2] != '\r');
  }

  /** The size of the literal that the last line announces; else -1. */
  private long literal(int lineStart) {
    int close = length - "}\r\n".length();
    if (close <= lineStart || reply[close] != '}') {
      return -1;
    }
    int open = close - 1;
    while (open > lineStart && reply[open] >= '0' && reply[open] <= '9') {
      open--;
    }
    return reply[open] == '{' ? new ReplyTokens(reply, open + 1, close).number() : -1;
  }

  private boolean isData() {
    ReplyTokens start = new ReplyTokens(reply, 0, length);
    boolean data = start.take('*');
    for (int i = 0; data && i < STATUSES.size(); i++) {
      data = !start.take(STATUSES.get(i));
    }
    return data;
  }

  private void take(int count) throws IOException {
    reserve(count);
    System.arraycopy(buffer, at, reply, length, count);
    at += count;
    length += count;
  }

  private void reserve(long more) throws IOException {
    if (length + more > LARGEST) {
      throw new IOException("one reply is over " + (LARGEST >> 20) + " MiB");
    }
    if (length + more > reply.length) {
      long wanted = Math.max(length + more + SMALL, 2L * reply.length);
      reply = Arrays.copyOf(reply, (int) Math.min(wanted, LARGEST));
    }
  }

  /** Waits for an octet. Between replies a time-out loses nothing, as one in mid-line does. */
  void await() throws IOException {
    while (at == end) {
      int count = source.read(buffer);
      if (count < 0) {
        throw new EOFException("the server closed it");
      }
      at = 0;
      end = count;
    }
  }

  /** Exact, which that of a TLS or inflating stream is not. */
  @Override
  public int available() {
    return end - at;
  }

  /** Gives back the room that a large reply took. */
  void shrink() {
    reply = new byte[SMALL];
  }
}
