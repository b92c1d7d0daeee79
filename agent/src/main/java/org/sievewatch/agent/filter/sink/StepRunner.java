package org.sievewatch.agent.filter.sink;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.report.EntryProblems;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.StepProblem;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Sleeper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands journaled entries to the executor, and tells the listener and the report what became of
 * them.
 */
final class StepRunner {
  private static final Logger LOG = LoggerFactory.getLogger(StepRunner.class);

  private final AccountContext context;
  private final WritePorts ports;
  private final ReconnectingSession<MailSession> imap;
  private final Run.Kind kind;
  private final ReportBuilder reportBuilder;
  private final PassListener listener;

  /** The entries whose problems are in the report. */
  private final Set<Long> reported = new HashSet<>();

  StepRunner(
      AccountContext context,
      WritePorts ports,
      ReconnectingSession<MailSession> imap,
      Run.Kind kind,
      ReportBuilder reportBuilder,
      PassListener listener) {
    this.context = context;
    this.ports = ports;
    this.imap = imap;
    this.kind = kind;
    this.reportBuilder = reportBuilder;
    this.listener = listener;
  }

  /** {@code fresh} entries were planned on this connection just now. */
  Executor executor(Journal.Writer writer, List<Entry> entries, boolean fresh, Sleeper sleeper) {

    return new Executor(
        new Executor.Resources(
            imap.connection(),
            context.journal(),
            writer,
            ports.exits(),
            kind.sends(),
            context.clock(),
            sleeper),
        entries,
        fresh);
  }

  /** Gives the open steps of stored entries one more turn. */
  void resume(Journal.Writer writer, List<Entry> entries, Sleeper sleeper) {
    Executor executor = executor(writer, entries, false, sleeper);
    try {
      executor.start();
      executor.finish();
    } catch (ServerFailure lost) {
      interrupted(executor);
      throw lost;
    }
    finished(executor, writer, entries);
  }

  void finished(Executor executor, Journal.Writer writer, List<Entry> entries) {
    tell(executor, true);
    if (entries.stream().anyMatch(entry -> !entry.payloads().isEmpty())) {
      dropPayloads(context.journal(), writer);
    }
  }

  /** What is still open is told by the pass that finishes it. */
  void interrupted(Executor executor) {
    tell(executor, false);
  }

  /** Tells of an entry that was ended without the executor. */
  void ended(Entry entry) {
    listener.done(context.account(), entry);
    report(entry);
  }

  /** Puts an entry's problems into the report. */
  void report(Entry entry) {
    EntryProblems.addAll(entry, reportBuilder);
    toAcknowledge(entry);
  }

  /** Drops the payloads that no open entry needs. */
  static void dropPayloads(JournalReader journal, Journal.Writer writer) {
    Set<String> needed = new HashSet<>();
    journal.forEach(Backlog.WITH_PAYLOADS, entry -> needed.addAll(entry.payloads()));
    writer.keepOnly(needed);
  }

  private void tell(Executor executor, boolean evenIfOpen) {
    for (Entry entry : executor.advanced()) {
      if (evenIfOpen || !entry.open()) {
        // A message is not put back while a part of its undo is missing.
        if (entry.changed()
            && (entry.decision().kind() != Decision.Kind.UNDO || entry.complete())) {
          reportBuilder.countChanged();
        }
        listener.done(context.account(), entry);
        if (entry.decision().kind() == Decision.Kind.ERROR) {
          toAcknowledge(entry);
        }
      }
    }
    for (StepProblem problem : executor.stepProblems()) {
      if (evenIfOpen || !problem.step().open()) {
        EntryProblems.add(problem, reportBuilder);
        if (problem.step().wentWrong()) {
          toAcknowledge(problem.entry());
        }
      }
    }
  }

  /**
   * A problem of an unattended run is still owed to {@code on_error} when a command has only
   * printed it.
   */
  private void toAcknowledge(Entry entry) {
    if (kind.unattended() || !entry.run().kind().unattended()) {
      if (reported.isEmpty()) {
        reportBuilder.afterTelling(this::acknowledge);
      }
      reported.add(entry.id());
    }
  }

  private void acknowledge() {
    try (Journal.Writer writer = ports.journal().write()) {
      writer.followedUp(Entry.FollowUp.TELL, reported);
    } catch (Failure unwritable) {
      LOG.debug("{}: the problems will be told again", context.account().name(), unwritable);
    }
  }
}
