package org.sievewatch.agent.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Properties;
import org.eclipse.angus.mail.iap.ByteArray;
import org.eclipse.angus.mail.iap.ProtocolException;
import org.eclipse.angus.mail.imap.protocol.IMAPProtocol;

/**
 * Angus's protocol on streams of ours: it tags commands and frames replies. Commands gather until
 * {@link #push}, so that a batch leaves in one packet, and no reply may grow past a limit.
 */
final class Wire extends IMAPProtocol {
  /** Room for a SEARCH that finds three million messages. */
  static final int LARGEST_REPLY = 32 << 20;

  private static final int SMALL = 512;

  private final Inbound in;
  private final Gathered gathered;
  private final OutputStream out;
  private ByteArray reply = new Bounded();

  Wire(InputStream in, OutputStream out) throws IOException {
    this(new Inbound(in), new Gathered(), out);
  }

  private Wire(Inbound in, Gathered gathered, OutputStream out) throws IOException {
    super(in, new PrintStream(gathered, false, ISO_8859_1), new Properties(), false);
    this.in = in;
    this.gathered = gathered;
    this.out = out;
    // A program that embeds us and logs everything must not get the secret.
    suspendTracing();
  }

  /** Adds a command of one character for each octet, and returns its tag. */
  String add(String command) throws IOException {
    try {
      return writeCommand(command, null);
    } catch (ProtocolException impossible) {
      throw new IOException(impossible);
    }
  }

  /** Adds octets that continue a command. */
  void add(byte[] octets, int length) {
    gathered.write(octets, 0, length);
  }

  int gathered() {
    return gathered.size();
  }

  void push() throws IOException {
    if (gathered.size() > 0) {
      try {
        gathered.writeTo(out);
        out.flush();
      } finally {
        gathered.reset();
      }
    }
  }

  /**
   * Waits for the first octet of a reply. A time-out here loses nothing, as one in mid-line does.
   */
  void awaitReply() throws IOException {
    if (!hasResponse()) {
      in.fill();
    }
  }

  @Override
  public Line readResponse() throws IOException {
    try {
      return new Line(this);
    } catch (UncheckedIOException tooLarge) {
      throw tooLarge.getCause();
    } catch (ProtocolException | RuntimeException garbled) {
      throw new IOException("its reply is not IMAP", garbled);
    }
  }

  @Override
  protected ByteArray getResponseBuffer() {
    return reply;
  }

  /** Gives back the room that large commands and replies took. */
  void shrink() {
    reply = new Bounded();
    gathered.shrink();
  }

  private static final class Bounded extends ByteArray {
    Bounded() {
      super(SMALL);
    }

    @Override
    public void grow(int by) {
      if (by < 0 || by > LARGEST_REPLY - getBytes().length) {
        throw new UncheckedIOException(
            new IOException("one reply is over " + (LARGEST_REPLY >> 20) + " MiB"));
      }
      super.grow(by);
    }
  }

  private static final class Gathered extends ByteArrayOutputStream {
    void shrink() {
      buf = Arrays.copyOf(buf, Math.max(count, SMALL));
    }
  }

  /** A buffer whose {@code available} is exact, which that of a TLS or inflating stream is not. */
  private static final class Inbound extends InputStream {
    private final InputStream source;
    private final byte[] buffer = new byte[8192];
    private int at;
    private int end;

    Inbound(InputStream source) {
      this.source = source;
    }

    void fill() throws IOException {
      if (at == end) {
        int count = source.read(buffer);
        if (count < 0) {
          throw new java.io.EOFException("the server closed it");
        }
        at = 0;
        end = count;
      }
    }

    @Override
    public int read() throws IOException {
      fill();
      return buffer[at++] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      fill();
      int count = Math.min(length, end - at);
      System.arraycopy(buffer, at, into, offset, count);
      at += count;
      return count;
    }

    @Override
    public int available() {
      return end - at;
    }
  }
}
