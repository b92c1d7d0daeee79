package org.sievewatch.engine.match;

import java.util.function.LongConsumer;
import org.sievewatch.engine.message.Octets;

/** A pattern that can say what its parts matched. */
public interface Wildcards {
  /** Whether the value matches. The work is reported as it is done. */
  boolean matches(Octets value, LongConsumer work);

  /** For a value that matches: the start and end of the match, and then of each part, or -1. */
  int[] spans(Octets value, LongConsumer work);

  Scan scan(LongConsumer work);

  /** About how many bytes the compiled pattern holds. */
  int weight();
}
