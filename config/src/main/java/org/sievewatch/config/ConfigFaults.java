package org.sievewatch.config;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** Collects what is wrong with one file, so that the user hears of it all at once. */
final class ConfigFaults {
  private static final int MOST_SHOWN = 50;

  private record Fault(int line, String text) {}

  private final IntFunction<String> placeOfLine;
  // A set, since a fault in [defaults] is found once for each account.
  private final Set<Fault> found = new LinkedHashSet<>();

  ConfigFaults(IntFunction<String> placeOfLine) {
    this.placeOfLine = placeOfLine;
  }

  void add(int line, String text) {
    found.add(new Fault(line, text));
  }

  void throwIfAny() {
    if (found.isEmpty()) {
      return;
    }
    String shown =
        found.stream()
            .sorted(Comparator.comparingInt(Fault::line))
            .limit(MOST_SHOWN)
            .map(fault -> placeOfLine.apply(fault.line()) + ": " + fault.text())
            .collect(Collectors.joining("\n"));
    int more = found.size() - MOST_SHOWN;
    throw new InvalidConfiguration(more > 0 ? shown + "\n... and " + more + " more." : shown);
  }
}
