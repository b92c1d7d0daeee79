package org.sievewatch.engine.match;

import java.util.List;
import java.util.function.LongConsumer;
import org.sievewatch.engine.message.Octets;

/** Finds any of many keys in one pass (Aho and Corasick), in memory proportional to the keys. */
public final class Substrings {
  private static final int ROOT = 0;

  private final int[] fromRoot = new int[256];
  // The other edges, in an open-addressed table: (state << 8 | octet) leads to a state.
  private final int[] edges;
  private final int[] targets;
  private final int shift;
  private final int[] fallback;
  private final boolean[] accepting;

  /** The keys hold fewer than 2^23 octets in all. */
  public Substrings(List<Octets> keys) {
    int size = 1;
    for (Octets key : keys) {
      size += key.length();
    }
    edges = new int[Integer.highestOneBit(size + size / 2) * 2];
    targets = new int[edges.length];
    shift = Integer.numberOfLeadingZeros(edges.length) + 1;
    fallback = new int[size];
    accepting = new boolean[size];
    build(keys);
  }

  /** Adds the keys level by level, so that each new state's fallback is complete already. */
  private void build(List<Octets> keys) {
    Octets[] open = keys.toArray(new Octets[0]);
    int[] reached = new int[open.length];
    int states = 1;
    for (int depth = 0, count = open.length; count > 0; depth++) {
      int longer = 0;
      for (int k = 0; k < count; k++) {
        int state = reached[k];
        if (depth == open[k].length()) {
          accepting[state] = true;
          continue;
        }
        int octet = open[k].at(depth);
        int next = edge(state, octet);
        if (next == ROOT) {
          next = states++;
          fallback[next] = state == ROOT ? ROOT : step(fallback[state], octet);
          link(state, octet, next);
        }
        accepting[next] |= accepting[fallback[next]] || depth + 1 == open[k].length();
        open[longer] = open[k];
        reached[longer++] = next;
      }
      count = longer;
    }
  }

  private void link(int state, int octet, int target) {
    if (state == ROOT) {
      fromRoot[octet] = target;
    } else {
      int slot = slot(state << 8 | octet);
      edges[slot] = state << 8 | octet;
      targets[slot] = target;
    }
  }

  private int slot(int edge) {
    int slot = (edge * 0x9E3779B9) >>> shift;
    while (edges[slot] != 0 && edges[slot] != edge) {
      slot = (slot + 1) & (edges.length - 1);
    }
    return slot;
  }

  private int edge(int state, int octet) {
    return state == ROOT ? fromRoot[octet] : targets[slot(state << 8 | octet)];
  }

  private int step(int from, int octet) {
    for (int state = from; state != ROOT; state = fallback[state]) {
      int next = targets[slot(state << 8 | octet)];
      if (next != ROOT) {
        return next;
      }
    }
    return fromRoot[octet];
  }

  private int advance(int from, Octets piece) {
    String octets = piece.latin1();
    int state = from;
    for (int i = 0; i < octets.length() && !accepting[state]; i++) {
      state = step(state, octets.charAt(i));
    }
    return state;
  }

  public boolean foundIn(Octets value) {
    return accepting[advance(ROOT, value)];
  }

  public Scan scan(LongConsumer work) {
    return new Scan() {
      private int state = ROOT;

      @Override
      public void feed(Octets piece) {
        work.accept(piece.length());
        state = advance(state, piece);
      }

      @Override
      public boolean settled() {
        return found();
      }

      @Override
      public boolean found() {
        return accepting[state];
      }
    };
  }
}
