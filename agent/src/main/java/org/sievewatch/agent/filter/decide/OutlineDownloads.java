package org.sievewatch.agent.filter.decide;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.sievewatch.agent.filter.plan.FetchedSource;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader.Slice;
import org.sievewatch.engine.message.MappedPart;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Outline;

/**
 * Downloads of large messages only what the script reads, and holds one group at a time.
 *
 * <p>A group takes a round trip for its maps, and one for its {@link Outline}s. The script is tried
 * on each. For those that it wants more of, a third brings the long texts. Where that is not enough
 * either, or anything is odd, the message is left to {@link BodyDownloads}.
 */
final class OutlineDownloads {
  private static final int BLOCK = 4096;
  private static final int GROUP_MESSAGES = 500;
  private static final long GROUP_OCTETS = 16 << 20;

  /** An outline is held in memory, where a whole message can go to the disk. */
  private static final long MOST_OCTETS = 4 << 20;

  /** {@code suffices} tries the script on a message that has only the outline. */
  private record Expected(FetchedMessage fetched, Predicate<Message> suffices) {}

  private final MailboxReader mailbox;
  private final BodyDownloads bodies;
  private final NavigableMap<Long, Expected> expected = new TreeMap<>();
  private final Map<Long, Outline> held = new TreeMap<>();

  /** The group that is held ends with this UID. */
  private long reached;

  OutlineDownloads(MailboxReader mailbox, BodyDownloads bodies) {
    this.mailbox = mailbox;
    this.bodies = bodies;
  }

  /** Says that a run will reach into this body. */
  void expect(FetchedMessage message, Predicate<Message> suffices) {
    expected.put(message.uid(), new Expected(message, suffices));
  }

  /** The outline, if one was expected and is of use. Ask in the order of the UIDs. */
  Optional<Outline> of(long uid) {
    if (uid > reached && expected.containsKey(uid)) {
      download(uid);
    }
    return Optional.ofNullable(held.get(uid));
  }

  private void download(long first) {
    held.clear();
    List<Long> next =
        expected.tailMap(first).keySet().stream()
            .limit(mailbox.inBulk() ? GROUP_MESSAGES : 1)
            .toList();
    plan(next, mailbox.partMaps(next));
    List<Long> wanting = wantingMore(fill(List.copyOf(held.keySet()), Outline::aroundGaps));
    List<Long> withText =
        wanting.stream().filter(uid -> fitsWithText(requireNonNull(held.get(uid)))).toList();
    List<Long> whole = new ArrayList<>(wanting);
    whole.removeAll(withText);
    whole.addAll(wantingMore(fill(withText, Outline::textGaps)));
    whole.forEach(held::remove);
    expected
        .subMap(first, true, reached, true)
        .forEach(
            (uid, each) -> {
              if (!held.containsKey(uid)) {
                bodies.expect(each.fetched());
              }
            });
  }

  /** Takes as many of these messages into the group as there is room for. */
  private void plan(List<Long> uids, Map<Long, List<MappedPart>> maps) {
    long room = GROUP_OCTETS;
    for (int i = 0; i < uids.size() && room > 0; i++) {
      reached = uids.get(i);
      long size = requireNonNull(expected.get(reached)).fetched().size();
      Outline outline =
          Outline.plan(size, maps.getOrDefault(reached, List.of()), BLOCK).orElse(null);
      if (outline != null && octets(outline.aroundGaps()) <= Math.min(size / 2, MOST_OCTETS)) {
        held.put(reached, outline);
        room -=
            octets(outline.aroundGaps()) + (fitsWithText(outline) ? octets(outline.textGaps()) : 0);
      }
    }
  }

  private static boolean fitsWithText(Outline outline) {
    long text = octets(outline.textGaps());
    return text > 0 && octets(outline.aroundGaps()) + text <= MOST_OCTETS;
  }

  private static long octets(List<Outline.Range> ranges) {
    return ranges.stream().mapToLong(range -> range.to() - range.from()).sum();
  }

  /** Adds these ranges to each outline. Drops those that turn out odd, and returns the others. */
  private List<Long> fill(List<Long> uids, Function<Outline, List<Outline.Range>> ranges) {
    List<Slice> wanted = new ArrayList<>();
    for (long uid : uids) {
      ranges.apply(requireNonNull(held.get(uid))).forEach(range -> wanted.add(slice(uid, range)));
    }
    bodies.beforeDownload(wanted.stream().mapToLong(Slice::length).sum());
    Map<Slice, byte[]> slices = wanted.isEmpty() ? Map.of() : mailbox.slices(wanted);
    for (long uid : uids) {
      Outline outline = requireNonNull(held.get(uid));
      boolean complete = true;
      for (Outline.Range range : ranges.apply(outline)) {
        byte[] octets = slices.get(slice(uid, range));
        complete &= octets != null && outline.add(range, octets);
      }
      if (!complete || !outline.scan()) {
        held.remove(uid);
      }
    }
    return uids.stream().filter(held::containsKey).toList();
  }

  private static Slice slice(long uid, Outline.Range range) {
    return new Slice(uid, range.from(), (int) (range.to() - range.from()));
  }

  private List<Long> wantingMore(List<Long> uids) {
    return uids.stream().filter(this::wantsMore).toList();
  }

  private boolean wantsMore(long uid) {
    Outline outline = requireNonNull(held.get(uid));
    Expected message = requireNonNull(expected.get(uid));
    FetchedSource nothingMore =
        new FetchedSource(
            message.fetched(),
            () -> {
              throw new Identity.BodyNeeded();
            });
    return outline.hasGaps() && !message.suffices().test(outline.over(nothingMore));
  }
}
