package org.sievewatch.agent.ports;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a FETCH said of one message.
 *
 * @param flags without {@code \Recent}
 * @param received INTERNALDATE; null if the server's does not parse
 * @param size 0 if the server's does not parse
 * @param serverId X-GM-MSGID or EMAILID; else empty
 * @param header at least the fields asked for; past the engine's limit, only enough to show that it
 *     is past it
 */
public record FetchedMessage(
    long uid,
    List<String> flags,
    @Nullable Instant received,
    long size,
    String serverId,
    byte[] header,
    HeaderMemo memo) {
  /** One fetch keeps no further message once its headers come to this. */
  public static final int MOST_OCTETS = 12 << 20;

  public FetchedMessage(
      long uid,
      List<String> flags,
      @Nullable Instant received,
      long size,
      String serverId,
      byte[] header) {
    this(uid, flags, received, size, serverId, header, HeaderMemo.NONE);
  }

  /** The same message, whose header is parsed only once. */
  public FetchedMessage withMemo() {
    return new FetchedMessage(uid, flags, received, size, serverId, header, HeaderMemo.keeping());
  }

  /** Whether a fetch has stopped here for want of room. */
  public static boolean full(List<FetchedMessage> fetched) {
    long octets = 0;
    for (FetchedMessage message : fetched) {
      octets += message.header().length;
    }
    return octets >= MOST_OCTETS;
  }

  /** How many messages like these the next fetch should ask for, so that it keeps them all. */
  public static int fitting(List<FetchedMessage> fetched, int atMost) {
    long octets = 1;
    for (FetchedMessage message : fetched) {
      octets += message.header().length;
    }
    return fetched.isEmpty()
        ? atMost
        : (int) Math.max(1, Math.min(atMost, MOST_OCTETS * 3L / 4 * fetched.size() / octets));
  }

  /** The first of the UIDs asked for, as far as the fetch has got. */
  public static List<Long> covered(List<Long> asked, List<FetchedMessage> fetched) {
    return full(fetched)
        ? asked.subList(0, asked.indexOf(fetched.get(fetched.size() - 1).uid()) + 1)
        : asked;
  }
}
