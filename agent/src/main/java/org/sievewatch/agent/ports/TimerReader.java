package org.sievewatch.agent.ports;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Timer;

/** Reads an account's timers. Any method may throw a {@link Failure}. */
public interface TimerReader {
  /** Those that these entries have set, and that have not ended. */
  List<Timer> of(Collection<Entry> entries);

  /** Those that are due, of up to {@code limit} entries above this id, oldest entry first. */
  List<Timer> due(Instant now, long aboveEntry, int limit);

  /** When the earliest one after this time is due. */
  Optional<Instant> next(Instant after);

  /** How many messages have one. */
  int count();
}
