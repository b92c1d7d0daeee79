package org.sievewatch.engine.match;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.match.Expression.Anchor;
import org.sievewatch.engine.match.Expression.Side;

/**
 * Thompson's automaton for an expression. Each subexpression owns a range of states, which is
 * entered only at its first and left only from its last. A state with octets leads, on one of them,
 * to the state after it; every other edge takes no input.
 */
final class Nfa {
  static final int MAX_STATES = 40_000;
  private static final int[] NONE = {};

  /** The states of one subexpression, and its parts; a repeat has a part for each copy. */
  record Fragment(
      Expression expression, int first, int last, List<Fragment> parts, boolean hasGroup) {}

  /** One state. It changes only while the automaton is built. */
  static final class State {
    @Nullable BitSet octets;
    @Nullable Anchor anchor;
    int[] next = NONE;
    int[] previous = NONE;

    boolean takes(int octet) {
      return octets != null && octets.get(octet);
    }

    boolean passes(Side before, Side after) {
      return anchor == null || anchor.holds(before, after);
    }
  }

  private final List<State> states = new ArrayList<>();
  final Fragment whole;

  Nfa(Expression expression) {
    whole = build(expression);
  }

  State state(int index) {
    return states.get(index);
  }

  int size() {
    return states.size();
  }

  private Fragment build(Expression expression) {
    int first = add();
    List<Fragment> parts = new ArrayList<>();
    List<Integer> exits = new ArrayList<>();
    if (expression instanceof Expression.OneOf one) {
      state(first).octets = one.octets();
    } else if (expression instanceof Anchor anchor) {
      state(first).anchor = anchor;
      exits.add(first);
    } else if (expression instanceof Expression.Either either) {
      for (Expression option : either.options()) {
        exits.add(append(first, option, parts));
      }
    } else if (expression instanceof Expression.Repeat repeat) {
      repeat(repeat, first, parts, exits);
    } else if (expression instanceof Expression.Group group) {
      exits.add(append(first, group.item(), parts));
    } else {
      int end = first;
      for (Expression item : ((Expression.Sequence) expression).items()) {
        end = append(end, item, parts);
      }
      exits.add(end);
    }
    int last = add();
    for (int exit : exits) {
      link(exit, last);
    }
    boolean hasGroup = expression instanceof Expression.Group;
    for (Fragment part : parts) {
      hasGroup |= part.hasGroup;
    }
    return new Fragment(expression, first, last, hasGroup ? parts : List.of(), hasGroup);
  }

  private void repeat(
      Expression.Repeat repeat, int first, List<Fragment> parts, List<Integer> exits) {
    int copies = repeat.max() < 0 ? Math.max(repeat.min(), 1) : repeat.max();
    int end = first;
    for (int done = 0; done < copies; done++) {
      if (done >= repeat.min()) {
        exits.add(end);
      }
      end = append(end, repeat.item(), parts);
    }
    exits.add(end);
    if (repeat.max() < 0) {
      link(end, parts.get(copies - 1).first);
    }
  }

  private int append(int from, Expression expression, List<Fragment> parts) {
    Fragment part = build(expression);
    parts.add(part);
    link(from, part.first);
    return part.last;
  }

  private int add() {
    if (states.size() == MAX_STATES) {
      throw new BadPattern(
          "it is too large once its counts are written out", "use smaller counts, or * and +");
    }
    states.add(new State());
    return states.size() - 1;
  }

  private void link(int from, int to) {
    state(from).next = with(state(from).next, to);
    state(to).previous = with(state(to).previous, from);
  }

  private static int[] with(int[] edges, int edge) {
    int[] more = Arrays.copyOf(edges, edges.length + 1);
    more[edges.length] = edge;
    return more;
  }

  /** Adds what these states lead to without input, through those that are {@code allowed}. */
  void close(BitSet reached, Side before, Side after, int last, IntPredicate allowed) {
    Deque<Integer> todo = new ArrayDeque<>();
    reached.stream().forEach(todo::push);
    while (!todo.isEmpty()) {
      int from = todo.pop();
      if (from != last && state(from).passes(before, after)) {
        for (int to : state(from).next) {
          if (!reached.get(to) && allowed.test(to)) {
            reached.set(to);
            todo.push(to);
          }
        }
      }
    }
  }

  /** The states that this octet leads to. */
  BitSet step(BitSet reached, int octet) {
    BitSet next = new BitSet();
    for (int s = reached.nextSetBit(0); s >= 0; s = reached.nextSetBit(s + 1)) {
      if (state(s).takes(octet)) {
        next.set(s + 1);
      }
    }
    return next;
  }
}
