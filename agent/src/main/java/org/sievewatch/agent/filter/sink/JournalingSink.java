package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.plan.Plan;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.StepProblem;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.engine.action.Mark;

/**
 * Journals and carries out. It holds the pass lock for one batch at a time, so a long job starves
 * no other.
 */
public record JournalingSink(
    Parts parts,
    ReconnectingSession link,
    RunId run,
    @Override ReportBuilder reportBuilder,
    @Override PassListener listener)
    implements PlanSink {
  private static final int MOST_LOSSES = 8;

  /** A run, begun when its first batch is. */
  public static final class RunId {
    private final Run.Kind kind;
    private @Nullable Run run;

    public RunId(Run.Kind kind) {
      this.kind = kind;
    }

    public Run.Kind kind() {
      return kind;
    }

    public long id() {
      return run == null ? 0 : run.id();
    }

    private Run get(Journal.Writer writer) {
      if (run == null) {
        run = writer.begin(kind);
      }
      return run;
    }
  }

  @Override
  public Run.Kind kind() {
    return run.kind();
  }

  @Override
  public Turn turn() {
    return new Locked(parts.journal().write(), parts.clock().instant());
  }

  @Override
  public void settle() {
    if (parts.journal().unsettled().isEmpty()) {
      return;
    }
    try (Journal.Writer writer = parts.journal().write()) {
      try {
        execute(writer, parts.journal().unsettled(), false);
      } catch (ServerFailure again) {
        link.survive(again);
        settleApart(writer, again);
      }
    }
  }

  /**
   * A step on which the server hangs up every time must hold back neither other steps nor new mail.
   */
  private void settleApart(Journal.Writer writer, ServerFailure together) {
    Map<List<String>, List<Entry>> alike = new LinkedHashMap<>();
    for (Entry entry : parts.journal().unsettled()) {
      List<String> intents =
          entry.steps().stream()
              .filter(Step::open)
              .map(step -> Wording.intent(entry, step))
              .toList();
      alike.computeIfAbsent(intents, unused -> new ArrayList<>()).add(entry);
    }
    int losses = alike.size() > 1 ? 0 : MOST_LOSSES;
    boolean left = false;
    for (List<Entry> entries : alike.values()) {
      try {
        if (losses < MOST_LOSSES) {
          execute(writer, entries, false);
        } else {
          left = true;
        }
      } catch (ServerFailure lost) {
        link.survive(lost);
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
    Instant limit = parts.clock().instant().minus(Executor.RETRY_PERIOD);
    List<Entry> overdue =
        parts.journal().unsettled().stream()
            .filter(entry -> entry.at().isBefore(limit))
            .map(entry -> entry.ended(Step.Progress.FAILED, "given up after three days; " + why))
            .toList();
    writer.record(overdue, List.of());
    for (Entry entry : overdue) {
      listener.done(parts.account(), entry);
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
      return folders.isEmpty() ? Map.of() : link.connection().targets(folders);
    } catch (ServerFailure again) {
      link.survive(again);
      return folders.stream().collect(Collectors.toMap(folder -> folder, Target::unknown));
    }
  }

  private void execute(Journal.Writer writer, List<Entry> entries, boolean fresh) {
    if (entries.isEmpty()) {
      return;
    }
    Outbox outbox = kind() == Run.Kind.RUN ? parts.outbox() : null;
    Executor executor =
        new Executor(
            new Executor.Resources(
                link.connection(), parts.journal(), writer, outbox, parts.clock(), parts.sleeper()),
            entries,
            fresh);
    try {
      executor.run();
    } catch (ServerFailure lost) {
      // What is still open is told by the pass that finishes it.
      tell(executor, false);
      throw lost;
    }
    tell(executor, true);
    if (entries.stream().anyMatch(entry -> !entry.payloads().isEmpty())) {
      dropPayloads(parts.journal(), writer);
    }
  }

  /** Drops the payloads that no open entry needs. */
  public static void dropPayloads(Journal journal, Journal.Writer writer) {
    writer.keepOnly(
        journal.unsettled().stream()
            .filter(Entry::open)
            .flatMap(entry -> entry.payloads().stream())
            .collect(Collectors.toSet()));
  }

  private void tell(Executor executor, boolean evenIfOpen) {
    for (Entry entry : executor.advanced()) {
      if (evenIfOpen || !entry.open()) {
        if (entry.changed()) {
          reportBuilder.countChanged();
        }
        listener.done(parts.account(), entry);
      }
    }
    executor.stepProblems().stream()
        .filter(stepProblem -> evenIfOpen || !stepProblem.step().open())
        .forEach(this::tell);
  }

  private void tell(StepProblem stepProblem) {
    reportBuilder.add(stepProblem.cause(), stepProblem.entry().id(), stepProblem::problem);
  }

  private final class Locked implements Turn {
    private final Journal.Writer writer;
    private final Instant at;

    Locked(Journal.Writer writer, Instant at) {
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
    public void amend(List<Entry> entries) {
      if (!entries.isEmpty()) {
        writer.record(entries, List.of());
      }
    }

    @Override
    public void commit(List<PlannedEntry> decided, int seen, Advance advance) {
      List<Entry> entries = new ArrayList<>(decided.size());
      boolean appends = false;
      for (PlannedEntry one : decided) {
        entries.add(one.entry());
        appends |= !one.entry().aliases().isEmpty();
      }
      Map<String, Target> targets = targets(Plan.unresolvedFolders(entries));
      entries.replaceAll(entry -> Plan.withTargets(entry, targets));
      mark(appends ? List.of(Candidate.APPENDS) : List.of());
      List<Entry> stored = writer.plan(entries, advance.now());
      reportBuilder.batch(seen);
      execute(writer, stored, true);
    }

    @Override
    public void close() {
      writer.close();
    }
  }
}
