package org.sievewatch.engine.message;

import org.jspecify.annotations.Nullable;

/**
 * A run of octets, in the original message or in some that an edit has brought.
 *
 * @param added null for the original message
 */
record Span(@Nullable Octets added, long from, long to) {
  /** As {@code to}: wherever the original ends. */
  static final long END = Long.MAX_VALUE;

  static final Span EMPTY = of(Octets.EMPTY);

  static Span of(Octets added) {
    return new Span(added, 0, added.length());
  }

  long length() {
    return to - from;
  }
}
