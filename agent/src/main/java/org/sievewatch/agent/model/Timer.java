package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A timer that has not ended: the entry that set it, and the index of that step. */
public record Timer(Entry entry, int index) {
  /** Every timer that the entry has set, whether or not it has ended since. */
  public static List<Timer> setBy(Entry entry) {
    List<Timer> timers = new ArrayList<>(0);
    for (int index = 0; index < entry.steps().size(); index++) {
      if (entry.steps().get(index).operation() instanceof Operation.SetTimer) {
        timers.add(new Timer(entry, index));
      }
    }
    return timers;
  }

  public Operation.SetTimer set() {
    return (Operation.SetTimer) entry.steps().get(index).operation();
  }

  public Instant due() {
    return set().due().toInstant();
  }

  public boolean wakes() {
    return set().wake() != null;
  }

  /** The step that placed its copy; empty if the message stayed where it was found. */
  public Optional<Step> placing() {
    return set().step() == Operation.SetTimer.SOURCE
        ? Optional.empty()
        : Optional.of(entry.steps().get(set().step()));
  }

  /** Where its copy was left. */
  public String folder() {
    return entry.folderOf(set());
  }

  /** The step with which another entry drops it. */
  public Step end() {
    return Step.planned(new Operation.EndTimer(entry.id(), index), List.of())
        .with(Step.Progress.DONE, Note.NONE);
  }
}
