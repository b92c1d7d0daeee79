package org.sievewatch.engine.match;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.match.Expression.Side;
import org.sievewatch.engine.message.Octets;

/**
 * Says whether a value holds a match, at one table look-up for each octet. The table is filled as
 * values need it, is shared by all threads, and is dropped when it grows too large.
 */
final class Dfa {
  private static final int MAX_BYTES = 256 << 10;
  private static final int MISS_COST = 200;

  /** The automaton's states at an offset, before edges without input are followed. */
  private record Key(BitSet states, Side before) {}

  private static final class Node {
    final Key key;
    // Threads may race here: a node is complete through its final fields, and null is recomputed.
    final @Nullable Node[] next;

    Node(Key key, int columns) {
      this.key = key;
      this.next = new Node[columns];
    }
  }

  private static final Node MATCH = new Node(new Key(new BitSet(), Side.EDGE), 0);

  private final Nfa nfa;
  // Octets that the expression does not tell apart share a column; the last is the value's end.
  private final char[] columnOf = new char[256];
  private final int endColumn;
  private final Map<Key, Node> nodes = new HashMap<>();
  private volatile Node start;

  Dfa(Nfa nfa) {
    this.nfa = nfa;
    Set<BitSet> sets = new HashSet<>();
    for (int s = 0; s < nfa.size(); s++) {
      BitSet octets = nfa.state(s).octets;
      if (octets != null) {
        sets.add(octets);
      }
    }
    int column = 0;
    for (int octet = 1; octet < 256; octet++) {
      boolean differs = Side.of(octet) != Side.of(octet - 1);
      for (BitSet set : sets) {
        differs |= set.get(octet) != set.get(octet - 1);
      }
      column += differs ? 1 : 0;
      columnOf[octet] = (char) column;
    }
    endColumn = column + 1;
    start = newStart();
  }

  private Node newStart() {
    return new Node(new Key(new BitSet(), Side.EDGE), endColumn + 1);
  }

  /** Works out an edge; {@code octet} is -1 for the end of the value. */
  private Node follow(Node from, int octet, LongConsumer work) {
    BitSet reached = (BitSet) from.key.states.clone();
    reached.set(nfa.whole.first());
    Side after = octet < 0 ? Side.EDGE : Side.of(octet);
    nfa.close(reached, from.key.before, after, nfa.whole.last(), state -> true);
    work.accept(MISS_COST + 10L * reached.cardinality() + nfa.size() / 16);
    Node to = MATCH;
    if (!reached.get(nfa.whole.last())) {
      to = octet < 0 ? from : intern(new Key(nfa.step(reached, octet), after));
    }
    from.next[octet < 0 ? endColumn : columnOf[octet]] = to;
    return to;
  }

  private synchronized Node intern(Key key) {
    if ((long) nodes.size() * (150 + 4 * endColumn + nfa.size() / 8) > MAX_BYTES) {
      nodes.clear();
      start = newStart();
    }
    return nodes.computeIfAbsent(key, absent -> new Node(key, endColumn + 1));
  }

  Scan scan(LongConsumer work) {
    return new Scan() {
      private Node node = start;

      @Override
      public void feed(Octets piece) {
        work.accept(piece.length() + 10L);
        String octets = piece.latin1();
        Node at = node;
        for (int i = 0; i < octets.length() && at.next.length > 0; i++) {
          Node next = at.next[columnOf[octets.charAt(i)]];
          at = next != null ? next : follow(at, octets.charAt(i), work);
        }
        node = at;
      }

      @Override
      public boolean settled() {
        return node.equals(MATCH);
      }

      @Override
      public boolean found() {
        if (settled()) {
          return true;
        }
        Node end = node.next[endColumn];
        return MATCH.equals(end != null ? end : follow(node, -1, work));
      }
    };
  }
}
