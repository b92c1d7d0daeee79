package org.sievewatch.engine.compile;

import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;

/** Gives up a command or test whose fault has been reported. */
final class Abandoned extends RuntimeException {
  private final @Nullable Fault deferred;

  Abandoned(@Nullable Fault deferred) {
    super(null, null, false, false);
    this.deferred = deferred;
  }

  /** What stands in for the test, or command: it fails if the fault was left to run time. */
  Condition standIn() {
    Fault fault = deferred;
    return run -> {
      if (fault != null) {
        throw fault;
      }
      return false;
    };
  }
}
