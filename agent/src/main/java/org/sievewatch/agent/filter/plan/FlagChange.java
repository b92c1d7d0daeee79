package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.stream.Stream;
import org.sievewatch.engine.action.Flags;

/** What must change for a message with some flags to have those that a script wants. */
record FlagChange(List<String> add, List<String> remove) {
  static final FlagChange NONE = new FlagChange(List.of(), List.of());

  static FlagChange between(List<String> has, Flags wanted) {
    if (wanted.set().isEmpty() && wanted.removed().isEmpty()) {
      return NONE;
    }
    return new FlagChange(
        wanted.set().stream().filter(flag -> !Identity.has(has, flag)).toList(),
        has.stream()
            .filter(
                flag -> Identity.has(wanted.removed(), flag) && !Identity.has(wanted.set(), flag))
            .toList());
  }

  boolean isEmpty() {
    return add.isEmpty() && remove.isEmpty();
  }

  FlagChange and(FlagChange other) {
    return new FlagChange(
        Stream.concat(add.stream(), other.add.stream()).distinct().toList(),
        Stream.concat(remove.stream(), other.remove.stream()).distinct().toList());
  }

  List<String> appliedTo(List<String> has) {
    return Stream.concat(has.stream().filter(flag -> !Identity.has(remove, flag)), add.stream())
        .toList();
  }
}
