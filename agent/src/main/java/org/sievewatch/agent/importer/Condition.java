package org.sievewatch.agent.importer;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What a rule asks of a message. Parts of it may be beyond Sieve. */
sealed interface Condition {
  /** A Sieve test: {@code head}, then its keys, if it takes any. */
  record Test(String head, List<String> keys, Set<String> requires) implements Condition {}

  /** A part that cannot be translated, as its source wrote it. */
  record Unknown(String source) implements Condition {}

  /** Every part holds. */
  record All(List<Condition> parts) implements Condition {}

  /** At least one part holds. */
  record Any(List<Condition> parts) implements Condition {}

  /** The part does not hold. */
  record Not(Condition part) implements Condition {}

  static Condition always() {
    return new All(List.of());
  }

  static Condition never() {
    return new Not(always());
  }

  static Condition not(Condition part) {
    return part instanceof Not not ? not.part() : new Not(part);
  }

  static Condition all(List<Condition> given) {
    List<Condition> parts = new ArrayList<>();
    given.forEach(part -> parts.addAll(part instanceof All all ? all.parts() : List.of(part)));
    if (parts.contains(never())) {
      return never();
    }
    return parts.size() == 1 ? parts.get(0) : new All(List.copyOf(parts));
  }

  /** Neighbours that differ only in their keys become one test with a list. */
  static Condition any(List<Condition> given) {
    List<Condition> parts = new ArrayList<>();
    for (Condition each : given) {
      for (Condition part : each instanceof Any any ? any.parts() : List.of(each)) {
        int last = parts.size() - 1;
        if (last >= 0
            && parts.get(last) instanceof Test before
            && part instanceof Test test
            && before.head().equals(test.head())) {
          List<String> keys = new ArrayList<>(before.keys());
          keys.addAll(test.keys());
          parts.set(last, new Test(test.head(), keys, test.requires()));
        } else if (!part.equals(never())) {
          parts.add(part);
        }
      }
    }
    if (parts.contains(always())) {
      return always();
    }
    return parts.isEmpty()
        ? never()
        : parts.size() == 1 ? parts.get(0) : new Any(List.copyOf(parts));
  }

  /** The tests and the unknown parts, in order. */
  default Stream<Condition> leaves() {
    if (this instanceof All all) {
      return all.parts().stream().flatMap(Condition::leaves);
    }
    if (this instanceof Any any) {
      return any.parts().stream().flatMap(Condition::leaves);
    }
    return this instanceof Not not ? not.part().leaves() : Stream.of(this);
  }

  /**
   * With {@code upper}, a condition without unknown parts that holds whenever this one may; else
   * one that holds only when this one must.
   */
  default Condition bound(boolean upper) {
    if (this instanceof All all) {
      return all(all.parts().stream().map(part -> part.bound(upper)).toList());
    }
    if (this instanceof Any any) {
      return any(any.parts().stream().map(part -> part.bound(upper)).toList());
    }
    if (this instanceof Not not) {
      return not(not.part().bound(!upper));
    }
    if (this instanceof Unknown) {
      return upper ? always() : never();
    }
    return this;
  }
}
