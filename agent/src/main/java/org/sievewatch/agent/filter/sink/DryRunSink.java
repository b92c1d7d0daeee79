package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.List;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;

/** Stops after planning. */
public record DryRunSink(
    Parts parts,
    @Override Run.Kind kind,
    @Override ReportBuilder reportBuilder,
    @Override PassListener listener)
    implements PlanSink, PlanSink.Turn {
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
  public void commit(List<PlannedEntry> decided, int seen, Advance advance) {
    advance.now();
    reportBuilder.batch(seen);
    for (PlannedEntry one : decided) {
      boolean changes =
          one.entry().steps().stream()
              .anyMatch(step -> step.open() && !(step.operation() instanceof Operation.Remember));
      if (changes) {
        reportBuilder.countChanged();
      }
      listener.planned(parts.account(), one.entry(), one.outcome());
    }
  }
}
