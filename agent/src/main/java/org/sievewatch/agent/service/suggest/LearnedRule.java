package org.sievewatch.agent.service.suggest;

import java.util.List;
import java.util.stream.Collectors;

/** Mail with all of these traits goes where the habit says. */
record LearnedRule(Section section, List<Trait> traits, Habit habit) {
  /** In the order of the script. */
  enum Section {
    LISTS,
    ROBOTS,
    PEOPLE
  }

  String name() {
    String words = traits.stream().map(Trait::words).collect(Collectors.joining(", "));
    return Character.toUpperCase(words.charAt(0)) + words.substring(1);
  }

  String test() {
    return traits.size() == 1
        ? traits.get(0).test()
        : traits.stream()
            .map(Trait::test)
            .collect(Collectors.joining(",\n          ", "allof (", ")"));
  }
}
