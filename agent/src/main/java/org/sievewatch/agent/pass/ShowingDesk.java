package org.sievewatch.agent.pass;

import java.time.Instant;
import java.util.List;
import org.sievewatch.agent.ports.Operation;
import org.sievewatch.agent.ports.Run;

/** Stops after planning. */
record ShowingDesk(
    Parts parts, @Override Run.Kind kind, @Override Tally tally, @Override Listener listener)
    implements Desk, Desk.Turn {
  @Override
  public Turn turn() {
    return this;
  }

  @Override
  public Run run() {
    return new Run(0, kind);
  }

  @Override
  public Instant at() {
    return parts.clock().instant();
  }

  @Override
  public void commit(List<Decided> decided, int seen, Advance advance) {
    advance.now();
    tally.batch(seen);
    for (Decided one : decided) {
      boolean changes =
          one.entry().steps().stream()
              .anyMatch(step -> step.open() && !(step.operation() instanceof Operation.Remember));
      if (changes) {
        tally.countChanged();
      }
      listener.planned(parts.account(), one.entry(), one.outcome());
    }
  }
}
