package org.sievewatch.agent.filter.sink;

import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.Journal;

/** A run, which gets its id from the journal when its first batch begins. */
public final class RunId {
  private final Run.Kind kind;
  private @Nullable Run run;

  public RunId(Run.Kind kind) {
    this.kind = kind;
  }

  Run.Kind kind() {
    return kind;
  }

  /** 0 if no batch has begun. */
  public long id() {
    return run == null ? 0 : run.id();
  }

  Run get(Journal.Writer writer) {
    if (run == null) {
      run = writer.begin(kind);
    }
    return run;
  }
}
