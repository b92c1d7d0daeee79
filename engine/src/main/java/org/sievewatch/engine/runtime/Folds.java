package org.sievewatch.engine.runtime;

import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;

/** The values that a run has folded lately, with their folded forms. */
final class Folds {
  private static final int SIZE = 16;
  private static final int LONGEST = 4096;

  private record Entry(Collation collation, Octets value, Octets folded) {}

  private final @Nullable Entry[] entries = new Entry[SIZE];

  Octets fold(Collation collation, Octets value) {
    if (value.length() > LONGEST) {
      return collation.fold(value);
    }
    int slot = value.hashCode() & (SIZE - 1);
    Entry entry = entries[slot];
    if (entry == null || !entry.collation.equals(collation) || !entry.value.equals(value)) {
      entry = new Entry(collation, value, collation.fold(value));
      entries[slot] = entry;
    }
    return entry.folded;
  }
}
