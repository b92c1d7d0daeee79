package org.sievewatch.app.importer;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What a rule asks of a message. Parts of it may be beyond Sieve. */
sealed interface RuleCondition {
  /** A Sieve test: {@code head}, then its keys, if it takes any. */
  record Test(String head, List<String> keys, Set<String> requires) implements RuleCondition {}

  /** A part that cannot be translated, as its source wrote it. */
  record Unknown(String source) implements RuleCondition {}

  /** Every part holds. */
  record All(List<RuleCondition> parts) implements RuleCondition {}

  /** At least one part holds. */
  record Any(List<RuleCondition> parts) implements RuleCondition {}

  /** The part does not hold. */
  record Not(RuleCondition part) implements RuleCondition {}

  static RuleCondition always() {
    return new All(List.of());
  }

  static RuleCondition never() {
    return new Not(always());
  }

  static RuleCondition not(RuleCondition part) {
    return part instanceof Not not ? not.part() : new Not(part);
  }

  static RuleCondition all(List<RuleCondition> given) {
    List<RuleCondition> parts = new ArrayList<>();
    given.forEach(part -> parts.addAll(part instanceof All all ? all.parts() : List.of(part)));
    if (parts.contains(never())) {
      return never();
    }
    return parts.size() == 1 ? parts.get(0) : new All(List.copyOf(parts));
  }

  /** Tests that differ only in their keys become one test with a list. */
  static RuleCondition any(List<RuleCondition> given) {
    List<RuleCondition> parts = new ArrayList<>();
    Map<String, Integer> places = new HashMap<>();
    for (RuleCondition each : given) {
      for (RuleCondition part : each instanceof Any any ? any.parts() : List.of(each)) {
        int place =
            part instanceof Test test
                ? places.computeIfAbsent(test.head(), first -> parts.size())
                : parts.size();
        if (place < parts.size()
            && parts.get(place) instanceof Test before
            && part instanceof Test test) {
          List<String> keys = new ArrayList<>(before.keys());
          keys.addAll(test.keys());
          parts.set(place, new Test(test.head(), keys, test.requires()));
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
  default Stream<RuleCondition> leaves() {
    if (this instanceof All all) {
      return all.parts().stream().flatMap(RuleCondition::leaves);
    }
    if (this instanceof Any any) {
      return any.parts().stream().flatMap(RuleCondition::leaves);
    }
    return this instanceof Not not ? not.part().leaves() : Stream.of(this);
  }

  /**
   * With {@code upper}, a condition without unknown parts that holds whenever this one may; else
   * one that holds only when this one must.
   */
  default RuleCondition bound(boolean upper) {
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
