package org.sievewatch.agent.filter.report;

import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;

/** Hears what a pass does, on the pass's own thread. */
public interface PassListener {
  PassListener NONE = new PassListener() {};

  /** An entry is new, or its steps have advanced. */
  default void done(Account account, Entry entry) {}

  /** What a read-only pass would do. The outcome is null where no script ran. */
  default void planned(Account account, Entry entry, @Nullable Outcome outcome) {}

  /** So many of the messages have been dealt with. */
  default void progress(long done, long total) {}
}
