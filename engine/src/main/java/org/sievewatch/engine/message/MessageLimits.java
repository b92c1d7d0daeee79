package org.sievewatch.engine.message;

/** What a message may hold. Past any of these, a run that reads so far fails. */
public final class MessageLimits {
  /** Octets in one header, of the message or of a part. */
  public static final int HEADER_BYTES = 1 << 20;

  /** Octets in the headers of all parts together, which are held in memory. */
  public static final int PART_HEADER_BYTES = 16 << 20;

  /** Lines in the headers of all parts together. */
  public static final int PART_HEADER_LINES = 500_000;

  /** Levels of MIME parts below the message itself. */
  public static final int MIME_DEPTH = 100;

  /** MIME parts below the message itself. */
  public static final int MIME_PARTS = 10_000;

  /** Octets in a message whose body is read or that is edited. */
  public static final long MESSAGE_BYTES = 200L << 20;

  private MessageLimits() {}

  static void checkHeader(long length) {
    check(length > HEADER_BYTES, "has a header of more than 1 MiB");
  }

  static void checkPartHeaders(long length, int lines) {
    check(lines > PART_HEADER_LINES, "has more than 500,000 header lines in its MIME parts");
    check(length > PART_HEADER_BYTES, "has more than 16 MiB of headers in its MIME parts");
  }

  static void checkDepth(int depth) {
    check(depth > MIME_DEPTH, "has more than " + MIME_DEPTH + " levels of MIME parts");
  }

  static void checkParts(int parts) {
    check(parts > MIME_PARTS, "has more than 10,000 MIME parts");
  }

  static void checkSize(long size) {
    check(size > MESSAGE_BYTES, "is larger than 200 MB");
  }

  private static void check(boolean exceeded, String what) {
    if (exceeded) {
      throw new LimitExceeded("the message " + what + ", which is the limit; file it by hand");
    }
  }
}
