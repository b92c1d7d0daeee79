package org.sievewatch.agent.filter.decide;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.FetchedSource;
import org.sievewatch.agent.filter.session.DownloadBuffer;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NoRoom;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.config.Preset;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.MessageLimits;
import org.sievewatch.engine.message.Outline;
import org.sievewatch.engine.message.Unavailable;

/**
 * Downloads the bodies that runs reach for, many in one round trip, and holds only one such group
 * at a time.
 */
final class BodyDownloads implements AutoCloseable {
  private static final long GROUP_OCTETS = 16 << 20;

  /** Below this, the round trips for an outline cost more than it saves. */
  private static final long LARGE = 128 << 10;

  private final MailboxReader mailbox;
  private final boolean trustsMaps;
  private final @Nullable DailyBudget budget;
  private final NavigableMap<Long, Long> expected = new TreeMap<>();
  private final Map<Long, DownloadBuffer> spools = new HashMap<>();
  private final Set<Long> asked = new HashSet<>();
  private final Set<Long> whole = new HashSet<>();
  private @Nullable OutlineDownloads outlines;

  BodyDownloads(MailboxReader mailbox, Preset.Quirks quirks, @Nullable DailyBudget budget) {
    this.budget = budget;
    this.mailbox = mailbox;
    this.trustsMaps = quirks.givesParts();
  }

  /** Says that this body will be needed, so that it comes along with an earlier one. */
  void expect(FetchedMessage message) {
    if (message.size() <= MessageLimits.MESSAGE_BYTES) {
      expected.put(message.uid(), message.size());
    }
  }

  /**
   * Says that a run will reach into this body, and perhaps not for all of it.
   *
   * @param suffices tries the script on the message with parts missing
   */
  void expectSome(FetchedMessage message, Predicate<Message> suffices) {
    if (trustsMaps && message.size() >= LARGE && message.size() <= MessageLimits.MESSAGE_BYTES) {
      outlines = outlines == null ? new OutlineDownloads(mailbox, this) : outlines;
      outlines.expect(message, suffices);
    } else {
      expect(message);
    }
  }

  /** The message for its run. Ask in the order of the UIDs. */
  Message message(FetchedMessage fetched) {
    FetchedSource source = new FetchedSource(fetched, () -> open(fetched));
    Optional<Outline> outline = outlines == null ? Optional.empty() : outlines.of(fetched.uid());
    return outline.isPresent() ? outline.get().over(source) : Message.of(source);
  }

  private InputStream open(FetchedMessage message) {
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
    // A message may turn out to be needed after those behind it have come. They are kept.
    keepOnly(uid -> withOthers && uid > first.uid() && whole.contains(uid));
    Map<Long, Long> sizes = new TreeMap<>(Map.of(first.uid(), first.size()));
    long total = first.size() + spools.values().stream().mapToLong(DownloadBuffer::size).sum();
    for (Map.Entry<Long, Long> next : expected.tailMap(first.uid(), false).entrySet()) {
      if (!asked.contains(next.getKey())) {
        total += next.getValue();
        if (total > GROUP_OCTETS || !withOthers) {
          break;
        }
        sizes.put(next.getKey(), next.getValue());
      }
    }
    beforeDownload(sizes.values().stream().mapToLong(Long::longValue).sum());
    try {
      whole.addAll(
          mailbox.download(
              sizes, uid -> spools.computeIfAbsent(uid, unused -> new DownloadBuffer())));
      asked.addAll(sizes.keySet());
    } catch (Failure failure) {
      throw new Unavailable("the download failed", failure);
    }
  }

  /** Throws {@link Unavailable} if so many octets would pass a daily limit. */
  void beforeDownload(long octets) {
    if (budget != null) {
      budget.beforeDownload(octets);
    }
  }

  private void keepOnly(Predicate<Long> kept) {
    for (long uid : List.copyOf(spools.keySet())) {
      if (!kept.test(uid)) {
        requireNonNull(spools.remove(uid)).discard();
      }
    }
    asked.retainAll(spools.keySet());
    whole.retainAll(spools.keySet());
  }

  @Override
  public void close() {
    spools.values().forEach(DownloadBuffer::discard);
    spools.clear();
    asked.clear();
    whole.clear();
  }
}
