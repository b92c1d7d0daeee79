package org.sievewatch.agent.filter.decide;

import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.session.DownloadBuffer;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NoRoom;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.engine.message.MessageLimits;
import org.sievewatch.engine.message.Unavailable;

/**
 * Downloads the bodies that runs reach for, many in one round trip, and holds only one such group
 * at a time.
 */
final class BodyDownloads implements AutoCloseable {
  private static final long GROUP_OCTETS = 16 << 20;

  private final MailboxReader mailbox;
  private final NavigableMap<Long, Long> expected = new TreeMap<>();
  private final Map<Long, DownloadBuffer> spools = new HashMap<>();
  private Set<Long> asked = Set.of();
  private Set<Long> whole = Set.of();

  BodyDownloads(MailboxReader mailbox) {
    this.mailbox = mailbox;
  }

  /** Says that this body will be needed, so that it comes along with an earlier one. */
  void expect(FetchedMessage message) {
    if (message.size() <= MessageLimits.MESSAGE_BYTES) {
      expected.put(message.uid(), message.size());
    }
  }

  InputStream open(FetchedMessage message) {

    if (!asked.contains(message.uid())) {
      download(message, mailbox.inBulk());
    }
    if (trouble(message) != null && asked.size() > 1) {
      // It may fit once the others have made room.
      download(message, false);
    }
    String trouble = trouble(message);
    if (trouble != null) {
      throw NoRoom.inTemporaryFolder(trouble);
    }
    DownloadBuffer spool = spools.get(message.uid());
    if (spool == null || !whole.contains(message.uid())) {
      throw new Unavailable("the server does not hand the message out", null);
    }
    return spool.open();
  }

  private @Nullable String trouble(FetchedMessage message) {
    DownloadBuffer spool = spools.get(message.uid());
    return spool == null ? null : spool.trouble();
  }

  private void download(FetchedMessage first, boolean withOthers) {
    close();
    Map<Long, Long> sizes = new TreeMap<>(Map.of(first.uid(), first.size()));
    long total = first.size();
    for (Map.Entry<Long, Long> next : expected.tailMap(first.uid(), false).entrySet()) {
      total += next.getValue();
      if (total > GROUP_OCTETS || !withOthers) {
        break;
      }
      sizes.put(next.getKey(), next.getValue());
    }
    try {
      whole =
          mailbox.download(
              sizes, uid -> spools.computeIfAbsent(uid, unused -> new DownloadBuffer()));
      asked = sizes.keySet();
    } catch (Failure failure) {
      throw new Unavailable("the download failed", failure);
    }
  }

  @Override
  public void close() {
    spools.values().forEach(DownloadBuffer::discard);
    spools.clear();
    asked = Set.of();
  }
}
