package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Plan;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.engine.action.Mark;

/** Shows each plan to the listener, and does nothing else. */
public final class DryRunSink implements PlanSink {
  private final AccountContext context;
  private final ReconnectingSession<MailReader> imap;
  private final Run run;
  private final ReportBuilder reportBuilder;
  private final PassListener listener;

  /** A dry run confirms no mark, so each stays here for the later batches to see. */
  private final Set<String> marks = new HashSet<>();

  public DryRunSink(
      AccountContext context,
      ReconnectingSession<MailReader> imap,
      RunId run,
      PassListener listener) {
    this.imap = imap;
    this.context = context;
    this.run = new Run(0, run.kind());
    this.reportBuilder = new ReportBuilder(context.account().name());
    this.listener = listener;
  }

  @Override
  public ReportBuilder reportBuilder() {
    return reportBuilder;
  }

  @Override
  public PassListener listener() {
    return listener;
  }

  @Override
  public Turn turn() {
    return new ShownBatch();
  }

  @Override
  public Set<String> unconfirmedMarks() {
    context.journal().forEach(Backlog.WITH_MARKS, entry -> marks.addAll(entry.pendingMarks()));
    return marks;
  }

  @Override
  public boolean needsContent() {
    return false;
  }

  /** With no cursor stored, a pass over new mail would show its first batches again. */
  @Override
  public boolean resumable() {
    return run.kind() != Run.Kind.RUN;
  }

  private final class ShownBatch implements Turn {
    private List<PlannedEntry> planned = List.of();

    @Override
    public Run run() {
      return run;
    }

    @Override
    public Instant at() {
      return context.clock().instant();
    }

    @Override
    public void mark(List<Mark> set) {
      set.forEach(mark -> marks.add(mark.key()));
    }

    @Override
    public boolean learn(ListChanges changes) {
      // A preview and `apply --dry-run` show only the mail that they were asked about.
      for (Entry entry : changes.entries()) {
        if (run.kind() == Run.Kind.RUN && entry.decision().kind() == Decision.Kind.LEARNED) {
          listener.planned(context.account(), entry, null);
        }
      }
      return false;
    }

    @Override
    public void resume(List<Entry> reopened) {
      for (Entry entry : reopened) {
        reportBuilder.countChanged();
        listener.planned(context.account(), entry, null);
      }
    }

    @Override
    public void prepare(List<PlannedEntry> batch) {
      // The list of folders is enough to tell the new ones, so no destination is asked how it
      // stands.
      Map<String, Target> targets = new HashMap<>();
      for (String folder :
          Plan.unresolvedFolders(batch.stream().map(PlannedEntry::entry).toList())) {
        targets.put(
            folder,
            imap.connection().names().exists(folder)
                ? Plan.unresolved(folder)
                : Target.unknown(folder));
      }
      planned =
          batch.stream()
              .map(one -> new PlannedEntry(Plan.withTargets(one.entry(), targets), one.outcome()))
              .toList();
    }

    @Override
    public void commit(int seen, @Nullable Cursor cursor) {
      reportBuilder.batch(seen);
      for (PlannedEntry one : planned) {
        if (one.entry().wouldChange()) {
          reportBuilder.countChanged();
        }
        marks.addAll(one.entry().pendingMarks());
        listener.planned(context.account(), one.entry(), one.outcome());
      }
    }
  }
}
