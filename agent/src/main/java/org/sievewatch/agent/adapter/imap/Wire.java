package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.angus.mail.iap.ProtocolException;
import org.eclipse.angus.mail.iap.ResponseInputStream;
import org.eclipse.angus.mail.imap.protocol.IMAPProtocol;

/**
 * Angus's protocol on streams of ours: it tells the kinds of reply apart. Commands gather until
 * {@link #push}, so that a batch leaves in one packet.
 */
final class Wire extends IMAPProtocol {
  /** Angus wants one to write to. One for each connection would hold 24 KB of unused buffers. */
  private static final PrintStream UNUSED = new PrintStream(OutputStream.nullOutputStream());

  private static final AtomicInteger WIRES = new AtomicInteger();

  /** Tells the connections apart in the log. */
  private final char tagLetter = (char) ('A' + Math.floorMod(WIRES.getAndIncrement(), 26));

  private final Replies replies;
  private final Gathered gathered = new Gathered();
  private final OutputStream out;
  private long tags;

  Wire(InputStream in, OutputStream out) throws IOException {
    super(InputStream.nullInputStream(), UNUSED, new Properties(), false);
    this.replies = new Replies(in);
    this.out = out;
  }

  /** Adds a command of one character for each octet, and returns its tag. */
  String add(String command) {
    String tag = tagLetter + Long.toString(tags++);
    gathered.writeBytes((tag + " " + command + "\r\n").getBytes(ISO_8859_1));
    return tag;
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

  /** Waits for the first octet of a reply. */
  void awaitReply() throws IOException {
    replies.await();
  }

  @Override
  public boolean hasResponse() {
    return replies.available() > 0;
  }

  @Override
  public Line readResponse() throws IOException {
    try {
      return new Line(this);
    } catch (ProtocolException | RuntimeException garbled) {
      throw new IOException("its reply is not IMAP", garbled);
    }
  }

  @Override
  protected ResponseInputStream getInputStream() {
    return replies;
  }

  /** Gives back the room that large commands and replies took. */
  void shrink() {
    replies.shrink();
    gathered.shrink();
  }

  private static final class Gathered extends ByteArrayOutputStream {
    void shrink() {
      buf = Arrays.copyOf(buf, count);
    }
  }
}
