package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.MessageLimits;

/** What is needed to compare messages, gathered while one is written to it. Ask only after that. */
public final class ContentDigest extends OutputStream {
  /** A server that keeps mbox files writes flags and UIDs into these, and Mailutils shows them. */
  private static final Set<String> BOOKKEEPING =
      Set.of("status", "x-status", "x-keywords", "x-uid", "x-imapbase", "content-length");

  private final ByteArrayOutputStream head = new ByteArrayOutputStream();
  private final MessageDigest rest = Identity.sha256();
  private final MessageDigest text = Identity.sha256();
  private final long mostText;
  private long textLength;
  private int lineLength;
  private boolean inBody;

  public ContentDigest() {
    this(Long.MAX_VALUE);
  }

  /** The hash of the text covers no more than {@code mostText} octets. */
  public ContentDigest(long mostText) {
    this.mostText = mostText;
  }

  @Override
  public void write(int octet) {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public void write(byte[] octets, int from, int length) {
    int at = from;
    int end = from + length;
    for (; !inBody && at < end; at++) {
      byte octet = octets[at];
      head.write(octet);
      inBody = (octet == '\n' && lineLength == 0) || head.size() > MessageLimits.HEADER_BYTES;
      lineLength = octet == '\n' ? 0 : lineLength + (octet == '\r' ? 0 : 1);
    }
    rest.update(octets, at, end - at);
    byte[] kept = new byte[end - at];
    int count = 0;
    for (; at < end && textLength + count < mostText; at++) {
      if ((octets[at] & 0xFF) > ' ' && octets[at] != '>') {
        kept[count++] = octets[at];
      }
    }
    text.update(kept, 0, count);
    textLength += count;
  }

  /** The result. Call it once. */
  public Summary summary() {
    MessageDigest whole = Identity.sha256();
    boolean skipping = false;
    for (String line : head.toString(ISO_8859_1).split("(?<=\n)", -1)) {
      if (!line.startsWith(" ") && !line.startsWith("\t")) {
        String name = line.substring(0, Math.max(0, line.indexOf(':')));
        skipping = BOOKKEEPING.contains(name.toLowerCase(Locale.ROOT));
      }
      if (!skipping) {
        whole.update(line.getBytes(ISO_8859_1));
      }
    }
    return new Summary(
        HexFormat.of().formatHex(whole.digest(rest.digest())),
        Header.of(head.toByteArray()),
        HexFormat.of().formatHex(text.digest()),
        textLength);
  }

  /** Whether nothing has been written. */
  public boolean isEmpty() {
    return head.size() == 0;
  }

  /**
   * A message in short.
   *
   * @param whole a hash of every octet, but for a server's own bookkeeping in the header
   * @param text a hash of the body without white space and {@code >}, which servers change when
   *     they store line ends and lines that start with "From "
   * @param textLength how many octets that hash covers
   */
  public record Summary(String whole, Header header, String text, long textLength) {}
}
