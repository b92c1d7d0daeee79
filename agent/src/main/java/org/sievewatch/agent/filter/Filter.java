package org.sievewatch.agent.filter;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.pass.Pass;
import org.sievewatch.agent.filter.pass.ReconnectLoop;
import org.sievewatch.agent.filter.pass.UndoPass;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.filter.select.ApplyJob;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.select.NewMailSelector;
import org.sievewatch.agent.filter.select.OldMailSelector;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.DryRunSink;
import org.sievewatch.agent.filter.sink.JournalingSink;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One account's filter. Safe for many threads, each with a {@link ReconnectingSession} of its own.
 *
 * <p>Its passes report a server's, a script's or the journal's fault; they don't throw it.
 */
public final class Filter {
  private static final Logger LOG = LoggerFactory.getLogger(Filter.class);

  private static final Duration BETWEEN_PRUNINGS = Duration.ofHours(1);

  private final Parts parts;
  private volatile Instant pruned = Instant.EPOCH;

  public Filter(Parts parts) {
    this.parts = parts;
  }

  public Account account() {
    return parts.account();
  }

  public Journal journal() {
    return parts.journal();
  }

  /** A connection that is made when a pass first needs it. */
  public ReconnectingSession link() {
    return new ReconnectingSession(parts);
  }

  /**
   * The script's last good version. Throws a {@link Failure} with every fault if there has been
   * none.
   */
  public Program program(Path script) {
    ScriptCache.Loaded loaded = parts.scripts().load(script, parts.account());
    if (loaded.program() == null) {
      Problem fault = requireNonNull(loaded.fault());
      throw new Failure(fault.severity(), fault.cause(), fault.text(), null);
    }
    return loaded.program();
  }

  /** Filters what has arrived in one watched mailbox. The caller holds the watcher lock. */
  public PassReport filterNew(ReconnectingSession link, String mailbox, PassListener listener) {
    return filterNew(link, List.of(mailbox), listener);
  }

  /** The same for several, as one run. */
  public PassReport filterNew(
      ReconnectingSession link, List<String> mailboxes, PassListener listener) {
    JournalingSink.RunId run = new JournalingSink.RunId(Run.Kind.RUN);
    ReportBuilder all = new ReportBuilder(parts.account().name());
    ServerFailure down = null;
    boolean first = true;
    for (String mailbox : mailboxes) {
      PlanSink sink = sink(link, run, listener);
      Instant began = parts.clock().instant();
      Cursor end = null;
      if (down != null) {
        sink.reportBuilder().failed(down); // Above all, a refused password is not tried again.
      } else {
        NewMailSelector selector = new NewMailSelector(parts, link, sink, mailbox);
        end =
            pass(link, sink, selector, parts.account().script(), parts.account().discard(), first)
                ? selector.finish(began)
                : null;
        down = sink.reportBuilder().outage();
        first = false;
      }
      if (!parts.readOnly() && (end != null || !link.stopped())) {
        Cursor reached = end;
        guarded(
            sink.reportBuilder(),
            () -> recordHealth(mailbox, reached, sink.reportBuilder().problems()));
      }
      all.addAll(sink.reportBuilder());
    }
    return all.report(run.id());
  }

  /**
   * Filters mail that is already there, or with a read-only filter shows what would become of it.
   * Sends nothing.
   */
  public PassReport apply(ReconnectingSession link, ApplyJob job, PassListener listener) {
    return apply(link, List.of(job), listener);
  }

  /** The same for several jobs of one kind, as one run. */
  public PassReport apply(ReconnectingSession link, List<ApplyJob> jobs, PassListener listener) {
    JournalingSink.RunId run =
        new JournalingSink.RunId(
            jobs.get(0).kind() == ApplyJob.Kind.SWEEP ? Run.Kind.SWEEP : Run.Kind.APPLY);
    PlanSink sink = sink(link, run, listener);
    for (ApplyJob job : jobs) {
      if (sink.reportBuilder().outage() == null) {
        pass(
            link,
            sink,
            new OldMailSelector(parts, link, sink.reportBuilder(), job),
            job.script(),
            job.discard(),
            job.equals(jobs.get(0)));
      }
    }
    return sink.reportBuilder().report(run.id());
  }

  /** Takes back the entries that match; the query's paging is ignored. */
  public PassReport undo(ReconnectingSession link, HistoryQuery query, PassListener listener) {
    JournalingSink.RunId run = new JournalingSink.RunId(Run.Kind.UNDO);
    PlanSink sink = sink(link, run, listener);
    UndoPass undo = new UndoPass(parts, link, sink, query);
    guarded(
        sink.reportBuilder(),
        () -> {
          undo.cancelWaiting();
          ReconnectLoop.persist(parts, link, sink, true, undo::run);
        });
    return sink.reportBuilder().report(run.id());
  }

  private PlanSink sink(ReconnectingSession link, JournalingSink.RunId run, PassListener listener) {
    ReportBuilder reportBuilder = new ReportBuilder(parts.account().name());
    return parts.readOnly()
        ? new DryRunSink(parts, run.kind(), reportBuilder, listener)
        : new JournalingSink(parts, link, run, reportBuilder, listener);
  }

  /** Returns whether the scope was read to its end. */
  private boolean pass(
      ReconnectingSession link,
      PlanSink sink,
      MessageSelector selector,
      Path script,
      Account.Discard discard,
      boolean settles) {
    AtomicBoolean whole = new AtomicBoolean();
    guarded(
        sink.reportBuilder(),
        () -> {
          Program program = program(script);
          Optional.ofNullable(parts.scripts().load(script, parts.account()).fault())
              .ifPresent(sink.reportBuilder()::add);
          parts.lists().refresh().forEach(sink.reportBuilder()::add);
          Pass pass = new Pass(parts, link, sink, selector, program, discard);
          ReconnectLoop.persist(parts, link, sink, settles, () -> whole.set(pass.run()));
        });
    return whole.get();
  }

  /**
   * Records, if the journal can take it, that filtering has failed outside a pass, so that {@code
   * status} shows it.
   */
  public void recordFailure(List<String> mailboxes, Problem problem) {
    guarded(
        new ReportBuilder(parts.account().name()),
        () -> mailboxes.forEach(mailbox -> recordHealth(mailbox, null, List.of(problem))));
  }

  private void recordHealth(String mailbox, @Nullable Cursor end, List<Problem> problems) {
    Instant now = parts.clock().instant();
    Optional<Problem> worst =
        problems.stream()
            .filter(problem -> problem.severity() != Problem.Severity.NOTICE)
            .max(Comparator.comparing(Problem::severity));
    boolean good =
        end != null
            && worst.filter(problem -> problem.severity() != Problem.Severity.FAILED).isEmpty();
    try (Journal.Writer writer = parts.journal().write()) {
      writer.passed(mailbox, end, now, good, worst.map(Problem::text).orElse(null));
      if (pruned.plus(BETWEEN_PRUNINGS).isBefore(now)) {
        pruned = now;
        writer.prune(now.minus(parts.history()), now);
        JournalingSink.dropPayloads(parts.journal(), writer);
      }
    }
  }

  private void guarded(ReportBuilder reportBuilder, Runnable work) {
    try {
      work.run();
    } catch (Failure failure) {
      LOG.debug("{}: {}", parts.account().name(), failure.getMessage(), failure);
      reportBuilder.failed(failure);
    }
  }
}
