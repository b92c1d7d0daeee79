package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A message without the middle of its large parts. It has every header and every boundary line as
 * they were sent, at their true offsets, so the usual scanner finds its parts.
 *
 * <p>A server's map gives each part's size, but not its offset. Yet a part starts no earlier than
 * the sum of the sizes before it, and no later than that plus all the octets that are in no part.
 * So what lies from its latest start to its earliest end is surely inside it, and is left out. That
 * is a gap.
 *
 * <p>The map is believed in one thing only: that no line in a gap is a boundary. For that, the
 * scanner must find around each gap a part of the same size, within the same boundaries. Nothing is
 * ever read from a gap: a run that comes to one, or that opens the message, gets the whole message.
 */
public final class Outline {
  /** A gap of fewer blocks is not worth the command that it costs. */
  private static final int LEAST_BLOCKS = 4;

  /** The octets from {@code from} up to {@code to}, which may lie behind the message's end. */
  public record Range(long from, long to) {}

  private record Gap(Range range, MappedPart part) {}

  private final long size;
  private final List<Gap> gaps;
  private final List<Range> around = new ArrayList<>();
  private final NavigableMap<Long, byte[]> pieces = new TreeMap<>();
  private @Nullable Part root;

  private Outline(long size, List<Gap> gaps, int block) {
    this.size = size;
    this.gaps = gaps;
    long from = 0;
    for (Gap gap : gaps) {
      around.add(new Range(from, gap.range.from));
      from = gap.range.to;
    }
    // Asking for more than there should be shows whether the message ends where its size says.
    around.add(new Range(from, roundUp(size + 1, block)));
  }

  /**
   * An outline that has no octets yet; empty if the map cannot be true, or leaves no gap.
   *
   * @param block every range starts and ends at a multiple of it, so that messages of about the
   *     same build want the same ranges
   */
  public static Optional<Outline> plan(long size, List<MappedPart> map, int block) {
    long inNoPart = size;
    for (MappedPart part : map) {
      inNoPart -= part.size();
      if (inNoPart <= 0) {
        return Optional.empty();
      }
    }
    List<Gap> gaps = new ArrayList<>();
    long before = 0;
    for (MappedPart part : map) {
      Range inside =
          new Range(roundUp(before + inNoPart, block), (before + part.size()) / block * block);
      if (inside.to - inside.from >= (long) LEAST_BLOCKS * block) {
        gaps.add(new Gap(inside, part));
      }
      before += part.size();
    }
    return gaps.isEmpty() ? Optional.empty() : Optional.of(new Outline(size, gaps, block));
  }

  private static long roundUp(long offset, int block) {
    return (offset + block - 1) / block * block;
  }

  /** What it needs at the least: all that lies around the gaps. */
  public List<Range> aroundGaps() {
    return List.copyOf(around);
  }

  /** The gaps that are left in text parts. */
  public List<Range> textGaps() {
    return gaps.stream().filter(gap -> gap.part.text()).map(Gap::range).toList();
  }

  public boolean hasGaps() {
    return !gaps.isEmpty();
  }

  /** Takes one of the ranges that it has named, unless the octets are too many or too few. */
  public boolean add(Range range, byte[] octets) {
    if (octets.length != Math.min(range.to, size) - range.from) {
      return false;
    }
    pieces.put(range.from, octets);
    gaps.removeIf(gap -> gap.range.equals(range));
    root = null;
    return true;
  }

  /** Finds the parts, and says whether they bear the map out. If not, the outline is of no use. */
  public boolean scan() {
    if (!around.stream().allMatch(range -> pieces.containsKey(range.from))) {
      return false;
    }
    try {
      Part found =
          PartScanner.scan(PiecesStream.withFiller(pieces, size), new Header(Octets.EMPTY));
      root = gaps.stream().allMatch(gap -> holds(found, List.of(), gap)) ? found : null;
    } catch (LimitExceeded | IOException odd) {
      // The whole message will show what is wrong with it.
      root = null;
    }
    return root != null;
  }

  /** Whether this part, or one below it, is the one in which the map has the gap. */
  private static boolean holds(Part part, List<String> boundaries, Gap gap) {
    String own = part.format.boundary();
    if (own.isEmpty() && part.children().isEmpty()) {
      Span content = part.body.own().get(0);
      return content.from() <= gap.range.from
          && gap.range.to <= content.to()
          && content.length() == gap.part.size()
          && boundaries.equals(gap.part.boundaries());
    }
    List<String> inner = new ArrayList<>(boundaries);
    if (!own.isEmpty()) {
      inner.add(own);
    }
    return part.children().stream().anyMatch(child -> holds(child, inner, gap));
  }

  /** The message that {@code whole} gives, which is opened only for what the outline lacks. */
  public Message over(MessageSource whole) {
    if (root == null) {
      throw new IllegalStateException("the outline has not passed its scan");
    }
    return Message.of(new Source(whole, root));
  }

  /** Only a {@link BodyReader} makes use of the outline. To all others this is the whole. */
  final class Source implements MessageSource {
    private final MessageSource whole;
    final Part scanned;

    private Source(MessageSource whole, Part scanned) {
      this.whole = whole;
      this.scanned = scanned;
    }

    @Override
    public byte[] header() {
      return whole.header();
    }

    @Override
    public long size() {
      return whole.size();
    }

    @Override
    public InputStream open() throws IOException {
      return hasGaps() ? whole.open() : openLazily();
    }

    /** The same octets, from a stream that turns to the whole message only at a gap. */
    InputStream openLazily() {
      return PiecesStream.withRestFrom(pieces, size, whole);
    }
  }
}
