package org.sievewatch.agent.filter.sink;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.Plan;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.engine.action.Mark;

/**
 * Journals and carries out. It holds the pass lock for one batch at a time, so a long job starves
 * no other.
 */
public final class JournalingSink implements PlanSink {
  private final AccountContext context;
  private final WritePorts ports;
  private final ReconnectingSession<MailSession> imap;
  private final RunId run;
  private final ReportBuilder reportBuilder;
  private final PassListener listener;
  private final StepRunner steps;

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
    this.steps = new StepRunner(context, ports, imap, run.kind(), reportBuilder, listener);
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
  public void passEnded(String name, @Nullable Cursor end, boolean good) {
    ports.health().record(name, end, good, reportBuilder.problems());
  }

  @Override
  public Turn turn() {
    return new LockedBatch(ports.journal().write(), context.clock().instant());
  }

  @Override
  public Optional<Reply> create(String folder) {
    FolderSession<MailSession> connection = imap.connection();
    connection.foldersChanged();
    return Optional.of(connection.changing().create(folder).get());
  }

  @Override
  public void settle() {
    recovery().settle();
  }

  @Override
  public void reportUntold() {
    recovery().reportUntold();
  }

  @Override
  public void dropMarks(String prefix) {
    // An open step may still wait for one of them, or be about to set one.
    if (context.journal().countMarks(prefix, context.clock().instant()) > 0
        && context.journal().count(Backlog.OPEN) == 0) {
      try (Journal.Writer writer = ports.journal().write()) {
        writer.unmarkAll(prefix);
      }
    }
  }

  @Override
  public void setProperty(String name, String value) {
    try (Journal.Writer writer = ports.journal().write()) {
      writer.setProperty(name, value);
    }
  }

  private Recovery recovery() {
    return new Recovery(context, ports.journal(), imap, steps, reportBuilder);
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
    public void resume(List<Entry> reopened) {
      if (!reopened.isEmpty()) {
        amend(reopened);
        steps.resume(writer, reopened, context.sleeper());
      }
    }

    @Override
    public boolean learn(ListChanges changes) {
      for (Entry entry : writer.learn(changes)) {
        if (entry.decision().kind() == Decision.Kind.LEARNED) {
          listener.done(context.account(), entry);
        }
      }
      return true;
    }

    @Override
    public void dropCursors(Collection<String> names) {
      writer.dropCursors(names);
    }

    @Override
    public void retried(Collection<Long> ids) {
      if (!ids.isEmpty()) {
        writer.followedUp(Entry.FollowUp.RETRY, ids);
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
        executor = steps.executor(writer, stored, true, context.sleeper());
        executor.start();
      }
    }

    @Override
    public void finish() {
      Executor started = executor;
      if (started != null) {
        started.finish();
        executor = null;
        steps.finished(started, writer, stored);
      }
    }

    @Override
    public void close() {
      try (writer) {
        if (executor != null) {
          steps.interrupted(executor);
        }
      }
    }
  }
}
