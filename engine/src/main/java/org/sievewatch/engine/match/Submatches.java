package org.sievewatch.engine.match;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongConsumer;
import org.sievewatch.engine.match.Expression.Side;
import org.sievewatch.engine.match.Nfa.Fragment;
import org.sievewatch.engine.message.Octets;

/**
 * Splits a match among its groups by POSIX's rule: the leftmost match, the longest of those, and
 * then each subexpression as long as it can be, from the left.
 *
 * <p>For a fragment whose span is known, a backward pass marks the states from which its end can
 * still be reached. Each part then runs forward through marked states only, and so stops exactly at
 * its longest end that lets the rest match. No offset is tried twice on one level of nesting.
 */
final class Submatches {
  private static final long MAX_MARKS = 1L << 27;

  private final Nfa nfa;
  private final Octets value;
  private final LongConsumer work;
  private final int[] spans;

  Submatches(Nfa nfa, int groups, Octets value, LongConsumer work) {
    this.nfa = nfa;
    this.value = value;
    this.work = work;
    this.spans = new int[2 * groups + 2];
    Arrays.fill(spans, -1);
  }

  int[] find() {
    Marks marks = new Marks(nfa.whole, 0, value.length(), true);
    int start = 0;
    while (!marks.has(nfa.whole.first(), start)) {
      start++;
    }
    split(nfa.whole, start, longest(nfa.whole, start, marks));
    return spans;
  }

  private void split(Fragment fragment, int from, int to) {
    if (!fragment.hasGroup()) {
      return;
    }
    List<Fragment> parts = fragment.parts();
    if (fragment.expression() instanceof Expression.Group group) {
      spans[2 * group.number()] = from;
      spans[2 * group.number() + 1] = to;
      split(parts.get(0), from, to);
      return;
    }
    int[] bounds = bounds(fragment, from, to);
    for (int i = 0; i < parts.size(); i++) {
      if (bounds[2 * i] >= 0) {
        split(parts.get(i), bounds[2 * i], bounds[2 * i + 1]);
      }
    }
  }

  /** The start and end of each part that counts: of a repeat, only the last round does. */
  private int[] bounds(Fragment fragment, int from, int to) {
    Marks marks = new Marks(fragment, from, to, false);
    List<Fragment> parts = fragment.parts();
    int[] bounds = new int[2 * parts.size()];
    Arrays.fill(bounds, -1);
    int part = 0;
    int offset = from;
    if (fragment.expression() instanceof Expression.Either) {
      while (!marks.has(parts.get(part).first(), from)) {
        part++;
      }
      bounds[2 * part] = from;
      bounds[2 * part + 1] = to;
    } else if (fragment.expression() instanceof Expression.Repeat repeat) {
      for (int round = 0; offset < to || round < repeat.min(); round++) {
        bounds[2 * part] = -1;
        part = Math.min(round, parts.size() - 1);
        bounds[2 * part] = offset;
        offset = longest(parts.get(part), offset, marks);
        bounds[2 * part + 1] = offset;
      }
    } else {
      for (; part < parts.size(); part++) {
        bounds[2 * part] = offset;
        offset = longest(parts.get(part), offset, marks);
        bounds[2 * part + 1] = offset;
      }
    }
    return bounds;
  }

  private int longest(Fragment part, int from, Marks marks) {
    BitSet reached = new BitSet();
    reached.set(part.first());
    int end = from;
    for (int offset = from; offset <= marks.to && !reached.isEmpty(); offset++) {
      int here = offset;
      nfa.close(reached, side(offset - 1), side(offset), part.last(), s -> marks.has(s, here));
      if (reached.get(part.last()) && marks.has(part.last(), offset)) {
        end = offset;
      }
      if (offset < marks.to) {
        reached = nfa.step(reached, value.at(offset));
      }
    }
    return end;
  }

  private Side side(int offset) {
    return offset < 0 || offset == value.length() ? Side.EDGE : Side.of(value.at(offset));
  }

  /** For each offset, the fragment's states from which it can end at {@code to}, or anywhere. */
  private final class Marks {
    private final Fragment fragment;
    private final int from;
    private final int to;
    private final int width;
    private final BitSet bits;

    Marks(Fragment fragment, int from, int to, boolean anywhere) {
      this.fragment = fragment;
      this.from = from;
      this.to = to;
      this.width = fragment.last() - fragment.first() + 1;
      long size = (to - from + 1L) * width;
      if (size > MAX_MARKS) {
        throw new BadPattern("the value is too long to be split among its groups", "simplify it");
      }
      work.accept(8 * size);
      bits = new BitSet((int) size);
      int[] todo = new int[width];
      for (int offset = to; offset >= from; offset--) {
        mark(offset, anywhere || offset == to, todo);
      }
    }

    private void mark(int offset, boolean mayEnd, int[] todo) {
      int count = 0;
      for (int s = fragment.first(); s <= fragment.last(); s++) {
        if (s == fragment.last()
            ? mayEnd
            : offset < to && has(s + 1, offset + 1) && nfa.state(s).takes(value.at(offset))) {
          bits.set(index(s, offset));
          todo[count++] = s;
        }
      }
      Side before = side(offset - 1);
      Side after = side(offset);
      while (count > 0) {
        for (int s : nfa.state(todo[--count]).previous) {
          boolean inside = s >= fragment.first() && s < fragment.last();
          if (inside && !has(s, offset) && nfa.state(s).passes(before, after)) {
            bits.set(index(s, offset));
            todo[count++] = s;
          }
        }
      }
    }

    boolean has(int state, int offset) {
      return bits.get(index(state, offset));
    }

    private int index(int state, int offset) {
      return (offset - from) * width + state - fragment.first();
    }
  }
}
