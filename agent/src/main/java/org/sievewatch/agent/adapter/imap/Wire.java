package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Properties;
import org.eclipse.angus.mail.iap.ProtocolException;
import org.eclipse.angus.mail.iap.ResponseInputStream;
import org.eclipse.angus.mail.imap.protocol.IMAPProtocol;

/**
 * Angus's protocol on streams of ours: it tags commands and tells the kinds of reply apart.
 * Commands gather until {@link #push}, so that a batch leaves in one packet.
 */
final class Wire extends IMAPProtocol {
  private final Replies replies;
  private final Gathered gathered;
  private final OutputStream out;

  Wire(InputStream in, OutputStream out) throws IOException {
    this(new Replies(in), new Gathered(), out);
  }

  private Wire(Replies replies, Gathered gathered, OutputStream out) throws IOException {
    super(
        InputStream.nullInputStream(),
        new PrintStream(gathered, false, ISO_8859_1),
        new Properties(),
        false);
    this.replies = replies;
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
