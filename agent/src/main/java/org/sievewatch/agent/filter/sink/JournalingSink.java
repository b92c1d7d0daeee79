package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.Plan;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.StepProblem;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.engine.action.Mark;

/**
 * Journals and carries out. It holds the pass lock for one batch at a time, so a long job starves
 * no other.
 */
public final class JournalingSink implements PlanSink {
  private static final int MOST_LOSSES = 8;

  private final AccountContext context;
  private final WritePorts ports;
  private final ReconnectingSession<MailSession> imap;
  private final RunId run;
  private final ReportBuilder reportBuilder;
  private final PassListener listener;

  /** Where the last batch went; the next mostly goes there too. */
  private Set<String> lastDestinations = Set.of();

  public JournalingSink(
      AccountContext context,
      WritePorts ports,
      ReconnectingSession<MailSession> imap,
      RunId run,
      PassListener listener) {
    this.context = context;
    this.ports = ports;
    this.imap = imap;
    this.run = run;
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
  public Set<String> unconfirmedMarks() {
    Set<String> marks = new HashSet<>();
    context.journal().forEach(Backlog.WITH_MARKS, entry -> marks.addAll(entry.pendingMarks()));
    return marks;
  }

  @Override
  public boolean needsContent() {
    return true;
  }

  @Override
  public boolean resumable() {
    return true;
  }

  @Override
  public void passEnded(String mailbox, @Nullable Cursor end) {
    ports.health().record(mailbox, end, reportBuilder.problems());
  }

  @Override
  public Turn turn() {
    return new LockedBatch(ports.journal().write(), context.clock().instant());
  }

  @Override
  public void settle() {
    if (context.journal().all(Backlog.UNSETTLED).isEmpty()) {
      return;
    }
    try (Journal.Writer writer = ports.journal().write()) {
      try {
        resume(writer, context.journal().all(Backlog.UNSETTLED));
      } catch (ServerFailure again) {
        imap.survive(again);
        settleApart(writer, again);
      }
    }
  }

  /**
   * A step on which the server hangs up every time must hold back neither other steps nor new mail.
   */
  private void settleApart(Journal.Writer writer, ServerFailure together) {
    Map<List<Object>, List<Entry>> alike = new LinkedHashMap<>();
    for (Entry entry : context.journal().all(Backlog.UNSETTLED)) {
      List<Object> work =
          List.of(
              entry.steps().stream()
                  .filter(Step::open)
                  .map(step -> step.operation().kind())
                  .toList(),
              entry.destinations());
      alike.computeIfAbsent(work, unused -> new ArrayList<>()).add(entry);
    }
    int losses = alike.size() > 1 ? 0 : MOST_LOSSES;
    boolean left = false;
    for (List<Entry> entries : alike.values()) {
      try {
        if (losses < MOST_LOSSES) {
          resume(writer, entries);
        } else {
          left = true;
        }
      } catch (ServerFailure lost) {
        imap.survive(lost);
        losses++;
        left = true;
      }
    }
    if (left) {
      reportBuilder.add(together.problem());
      giveUp(writer, together.problem().text());
    }
  }

  /** Ends the open steps that have run out of time without ever getting an answer. */
  private void giveUp(Journal.Writer writer, String why) {
    Instant limit = context.clock().instant().minus(Executor.RETRY_PERIOD);
    List<Entry> overdue =
        context.journal().all(Backlog.UNSETTLED).stream()
            .filter(entry -> entry.at().isBefore(limit))
            .map(
                entry ->
                    entry.ended(
                        Step.Progress.FAILED,
                        Note.Kind.GIVEN_UP.of().because(Note.Kind.CONNECTION_LOST.of(why))))
            .toList();
    writer.record(overdue, List.of());
    for (Entry entry : overdue) {
      listener.done(context.account(), entry);
      entry.steps().stream()
          .filter(step -> step.progress() == Step.Progress.FAILED)
          .findFirst()
          .ifPresent(step -> tell(new StepProblem(entry, step)));
    }
  }

  /**
   * If the server hangs up even on this, the steps are journaled all the same, and find out for
   * themselves.
   */
  private Map<String, Target> targets(Set<String> folders) {
    try {
      return folders.isEmpty() ? Map.of() : imap.connection().targets(folders);
    } catch (ServerFailure again) {
      imap.survive(again);
      return folders.stream().collect(Collectors.toMap(folder -> folder, Target::unknown));
    }
  }

  private void resume(Journal.Writer writer, List<Entry> entries) {
    if (!entries.isEmpty()) {
      Executor executor = executor(writer, entries, false);
      try {
        executor.start();
        executor.finish();
      } catch (ServerFailure lost) {
        tell(executor, false);
        throw lost;
      }
      finished(executor, writer, entries);
    }
  }

  private Executor executor(Journal.Writer writer, List<Entry> entries, boolean fresh) {
    Outbox outbox = run.kind() == Run.Kind.RUN ? ports.outbox() : null;
    return new Executor(
        new Executor.Resources(
            imap.connection(),
            context.journal(),
            writer,
            outbox,
            context.clock(),
            context.sleeper()),
        entries,
        fresh);
  }

  private void finished(Executor executor, Journal.Writer writer, List<Entry> entries) {
    tell(executor, true);
    if (entries.stream().anyMatch(entry -> !entry.payloads().isEmpty())) {
      dropPayloads(context.journal(), writer);
    }
  }

  /** Drops the payloads that no open entry needs. */
  static void dropPayloads(JournalReader journal, Journal.Writer writer) {
    Set<String> needed = new HashSet<>();
    journal.forEach(Backlog.WITH_PAYLOADS, entry -> needed.addAll(entry.payloads()));
    writer.keepOnly(needed);
  }

  /** After a lost connection, what is still open is told by the pass that finishes it. */
  private void tell(Executor executor, boolean evenIfOpen) {
    for (Entry entry : executor.advanced()) {
      if (evenIfOpen || !entry.open()) {
        if (entry.changed()) {
          reportBuilder.countChanged();
        }
        listener.done(context.account(), entry);
      }
    }
    executor.stepProblems().stream()
        .filter(stepProblem -> evenIfOpen || !stepProblem.step().open())
        .forEach(this::tell);
  }

  private void tell(StepProblem stepProblem) {
    reportBuilder.add(stepProblem.cause(), stepProblem.entry().id(), stepProblem::problem);
  }

  private final class LockedBatch implements Turn {
    private final Journal.Writer writer;
    private final Instant at;
    private final List<Entry> entries = new ArrayList<>();
    private List<Entry> stored = List.of();

    /** Set from {@link #commit} until {@link #finish} has succeeded. */
    private @Nullable Executor executor;

    LockedBatch(Journal.Writer writer, Instant at) {
      this.writer = writer;
      this.at = at;
    }

    @Override
    public Run run() {
      return run.get(writer);
    }

    @Override
    public Instant at() {
      return at;
    }

    @Override
    public void keep(String key, Content payload) {
      writer.keep(key, payload);
    }

    @Override
    public void mark(List<Mark> marks) {
      if (!marks.isEmpty()) {
        writer.record(List.of(), marks);
      }
    }

    @Override
    public void amend(List<Entry> changed) {
      if (!changed.isEmpty()) {
        writer.record(changed, List.of());
      }
    }

    @Override
    public void expectSameDestinations() {
      if (!lastDestinations.isEmpty() && !imap.recovering()) {
        imap.connection().prefetchTargets(lastDestinations);
      }
    }

    @Override
    public void prepare(List<PlannedEntry> planned) {
      planned.forEach(one -> entries.add(one.entry()));
      lastDestinations = Plan.unresolvedFolders(entries);
      Map<String, Target> targets = targets(lastDestinations);
      entries.replaceAll(entry -> Plan.withTargets(entry, targets));
      if (entries.stream().anyMatch(entry -> !entry.aliases().isEmpty())) {
        mark(List.of(Identity.APPENDS));
      }
    }

    @Override
    public void commit(int seen, @Nullable Cursor cursor) {
      stored = writer.plan(entries, cursor);
      reportBuilder.batch(seen);
      if (!stored.isEmpty()) {
        executor = executor(writer, stored, true);
        executor.start();
      }
    }

    @Override
    public void finish() {
      Executor started = executor;
      if (started != null) {
        started.finish();
        executor = null;
        finished(started, writer, stored);
      }
    }

    @Override
    public void close() {
      try (writer) {
        if (executor != null) {
          tell(executor, false);
        }
      }
    }
  }
}
