package org.sievewatch.agent.adapter.imap;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** An ascending set of UIDs, without a box for each. */
final class Uids extends AbstractList<Long> implements RandomAccess {
  static final long HIGHEST = 0xffff_ffffL;
  static final Uids NONE = new Uids(new long[0], 0, 0);

  /** The longest item of a set as it is written. */
  static final int LONGEST_RANGE = ",4294967294:4294967295".length();

  private final long[] values;
  private final int from;
  private final int to;

  private Uids(long[] values, int from, int to) {
    this.values = values;
    this.from = from;
    this.to = to;
  }

  static Uids of(Collection<Long> uids) {
    Builder builder = new Builder();
    for (long uid : uids) {
      builder.add(uid);
    }
    return builder.build();
  }

  /** Gathers numbers in any order, and leaves out repeats and what cannot be a UID. */
  static final class Builder {
    private long[] values = new long[16];
    private int count;

    void add(long uid) {
      if (uid >= 1 && uid <= HIGHEST) {
        values = count < values.length ? values : Arrays.copyOf(values, count * 2);
        values[count++] = uid;
      }
    }

    int count() {
      return count;
    }

    Uids build() {
      long[] sorted = Arrays.copyOf(values, count);
      Arrays.sort(sorted);
      int kept = 0;
      for (long uid : sorted) {
        if (kept == 0 || sorted[kept - 1] != uid) {
          sorted[kept++] = uid;
        }
      }
      return new Uids(sorted, 0, kept);
    }
  }

  /**
   * A set as a server wrote it, in that order: Gmail's descend (RFC 4315 §3 pairs them by place).
   * Null if it does not parse or has over {@code atMost} members, as 1:4294967295 does.
   */
  static long @Nullable [] expand(@Nullable String set, int atMost) {
    if (set == null) {
      return null;
    }
    long[] members = new long[16];
    int count = 0;
    for (int start = 0; start <= set.length(); ) {
      int comma = set.indexOf(',', start);
      String item = set.substring(start, comma < 0 ? set.length() : comma);
      int colon = item.indexOf(':');
      long first = parse(colon < 0 ? item : item.substring(0, colon));
      long last = colon < 0 ? first : parse(item.substring(colon + 1));
      long span = Math.abs(last - first) + 1;
      if (first < 1 || last < 1 || count + span > atMost) {
        return null;
      }
      if (count + span > members.length) {
        members = Arrays.copyOf(members, (int) Math.max(count + span, count * 2L));
      }
      for (long step = 0; step < span; step++) {
        members[count++] = first < last ? first + step : first - step;
      }
      start += item.length() + 1;
    }
    return Arrays.copyOf(members, count);
  }

  private static long parse(String digits) {
    try {
      long uid = Long.parseLong(digits);
      return uid <= HIGHEST ? uid : -1;
    } catch (NumberFormatException other) {
      return -1;
    }
  }

  @Override
  public int size() {
    return to - from;
  }

  @Override
  public Long get(int index) {
    return at(Objects.checkIndex(index, size()));
  }

  long at(int index) {
    return values[from + index];
  }

  long first() {
    return values[from];
  }

  long last() {
    return values[to - 1];
  }

  /** The UID's index; negative if it is not here. */
  int find(long uid) {
    int found = Arrays.binarySearch(values, from, to, uid);
    return found < 0 ? -1 : found - from;
  }

  boolean has(long uid) {
    return find(uid) >= 0;
  }

  Uids where(LongPredicate wanted) {
    Builder builder = new Builder();
    for (int i = from; i < to; i++) {
      if (wanted.test(values[i])) {
        builder.add(values[i]);
      }
    }
    return builder.build();
  }

  boolean overlaps(Uids other) {
    int mine = from;
    int theirs = other.from;
    while (mine < to && theirs < other.to && values[mine] != other.values[theirs]) {
      if (values[mine] < other.values[theirs]) {
        mine++;
      } else {
        theirs++;
      }
    }
    return mine < to && theirs < other.to;
  }

  /** Parts of at most so many members, each written in at most {@code room} characters. */
  List<Uids> split(int room, int members) {
    List<Uids> parts = new ArrayList<>();
    for (int start = from; start < to; ) {
      int limit = (int) Math.min(to, (long) start + members);
      int stop = start;
      int length = 0;
      while (stop < limit && (stop == start || length + LONGEST_RANGE <= room)) {
        int next = endOfRun(stop, limit);
        length += digits(values[stop]) + 1 + (next - stop > 1 ? digits(values[next - 1]) + 1 : 0);
        stop = next;
      }
      parts.add(new Uids(values, start, stop));
      start = stop;
    }
    return parts;
  }

  /** As a command names it. A range never spans a gap, where other mail could be. */
  String written() {
    StringBuilder text = new StringBuilder();
    for (int start = from; start < to; ) {
      int next = endOfRun(start, to);
      text.append(start == from ? "" : ",").append(values[start]);
      if (next - start > 1) {
        text.append(':').append(values[next - 1]);
      }
      start = next;
    }
    return text.toString();
  }

  private int endOfRun(int start, int limit) {
    int next = start + 1;
    while (next < limit && values[next] == values[next - 1] + 1) {
      next++;
    }
    return next;
  }

  private static int digits(long value) {
    int digits = 1;
    for (long rest = value; rest >= 10; rest /= 10) {
      digits++;
    }
    return digits;
  }
}
