package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.text.Normalizer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Locale;

/** What rows are found by. All of it is part of the stored format. */
final class RowKeys {
  private static final long LOWER_HALF = 0xFFFF_FFFFL;

  private static final int LONGEST_NAME = 1024;
  private static final long LATEST_SECOND = Long.MAX_VALUE / 1000 - 1;

  private RowKeys() {}

  /** An even number of 61 bits. It is the key of the pass lock, and the next is the watcher's. */
  static long account(String host, String user) {
    byte[] digest = sha256(octets(host.toLowerCase(Locale.ROOT) + '\0' + user));
    return ByteBuffer.wrap(digest).getLong() >>> 4 << 1;
  }

  /** FNV-1a. It only narrows a search, so a collision does no harm. */
  static long lookup(long account, String identity) {
    long hash = account;
    for (int i = 0; i < identity.length(); i++) {
      hash = (hash ^ identity.charAt(i)) * 0x100000001b3L;
    }
    return hash;
  }

  /**
   * The key by which an account finds what others store in it. Those of one account share their
   * upper half, so one look shows whether it has any.
   */
  static long incoming(String login, String key) {
    return firstIncoming(login) | (lookup(0, key) & LOWER_HALF);
  }

  static long firstIncoming(String login) {
    return lookup(1, "to " + login) << Integer.SIZE;
  }

  static long lastIncoming(String login) {
    return firstIncoming(login) | LOWER_HALF;
  }

  /** The id of a row that is stored once, however many of the account's entries name it. */
  static long contentId(long account, byte[] content) {
    return ByteBuffer.wrap(
            sha256(
                ByteBuffer.allocate(Long.BYTES + content.length)
                    .putLong(account)
                    .put(content)
                    .array()))
        .getLong();
  }

  /** A name that fits into an index: a long one keeps its start and ends in a digest. */
  static byte[] name(String text) {
    byte[] whole = octets(text);
    return whole.length <= LONGEST_NAME
        ? whole
        : ByteBuffer.allocate(LONGEST_NAME + 32)
            .put(whole, 0, LONGEST_NAME)
            .put(sha256(whole))
            .array();
  }

  /** What is above every name that starts with {@code prefix}: UTF-8 has no octet 0xFF. */
  static byte[] above(byte[] prefix) {
    byte[] above = Arrays.copyOf(prefix, prefix.length + 1);
    above[prefix.length] = (byte) 0xFF;
    return above;
  }

  /** Text without its case, for searching. */
  static byte[] folded(String text) {
    byte[] octets = text.getBytes(UTF_8);
    for (int i = 0; i < octets.length; i++) {
      if (octets[i] < 0) {
        // Down and up joins all of ẞ, ß and SS, both sigmas, and i with and without its dot.
        String upper =
            Normalizer.normalize(text, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .toUpperCase(Locale.ROOT);
        return upper.replace("I\u0307", "I").getBytes(UTF_8);
      } else if (octets[i] >= 'a' && octets[i] <= 'z') {
        octets[i] = (byte) (octets[i] - 'a' + 'A');
      }
    }
    return octets;
  }

  static long millis(Instant time) {
    long second = Math.max(-LATEST_SECOND, Math.min(LATEST_SECOND, time.getEpochSecond()));
    return second * 1000 + time.getNano() / 1_000_000;
  }

  // UTF-8 of each char by itself, so that a lone surrogate stays apart from a question mark.
  private static byte[] octets(String text) {
    ByteBuffer octets = ByteBuffer.allocate(3 * text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < 0x80) {
        octets.put((byte) c);
      } else if (c < 0x800) {
        octets.put((byte) (0xC0 | (c >> 6))).put((byte) (0x80 | (c & 0x3F)));
      } else {
        octets
            .put((byte) (0xE0 | (c >> 12)))
            .put((byte) (0x80 | ((c >> 6) & 0x3F)))
            .put((byte) (0x80 | (c & 0x3F)));
      }
    }
    return Arrays.copyOf(octets.array(), octets.position());
  }

  private static byte[] sha256(byte[] octets) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(octets);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
