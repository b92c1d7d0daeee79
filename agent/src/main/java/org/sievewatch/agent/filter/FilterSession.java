package org.sievewatch.agent.filter;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.pass.Pass;
import org.sievewatch.agent.filter.pass.ReconnectLoop;
import org.sievewatch.agent.filter.pass.UndoPass;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.select.NewMailSelector;
import org.sievewatch.agent.filter.select.OldMailSelector;
import org.sievewatch.agent.filter.select.OldMailSelector.Purpose;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.RunId;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An account's passes, over one connection. One thread runs them; any may stop or abort it.
 *
 * <p>A pass reports a server's, a script's or the journal's fault; it does not throw it.
 */
public final class FilterSession implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FilterSession.class);

  private final AccountContext context;
  private final Account account;
  private final ScriptSupport support;
  private final ReconnectingSession<?> imap;
  private final BiFunction<RunId, PassListener, PlanSink> sinks;

  FilterSession(
      AccountContext context,
      ScriptSupport support,
      ReconnectingSession<?> imap,
      BiFunction<RunId, PassListener, PlanSink> sinks) {
    this.context = context;
    this.account = context.account();
    this.support = support;
    this.imap = imap;
    this.sinks = sinks;
  }

  /**
   * Filters what has arrived in these watched mailboxes, as one run. The caller holds the watcher
   * lock.
   */
  public PassReport filterNew(List<String> mailboxes, PassListener listener) {
    RunId run = new RunId(Run.Kind.RUN);
    ReportBuilder all = new ReportBuilder(account.name());
    ServerFailure down = null;
    boolean first = true;
    for (String mailbox : mailboxes) {
      PlanSink sink = sinks.apply(run, listener);
      Instant began = context.clock().instant();
      Cursor end = null;
      if (down != null) {
        // Above all, a refused password is not tried again.
        sink.reportBuilder().failed(down);
      } else {
        NewMailSelector selector =
            new NewMailSelector(context, imap, sink.reportBuilder(), sink::commit, mailbox);
        if (pass(sink, selector, () -> load(account.script(), sink), account.discard(), first)) {
          end = selector.finish(began);
        }
        down = sink.reportBuilder().outage();
        first = false;
      }
      if (end != null || !imap.stopped()) {
        Cursor reached = end;
        reporting(sink, () -> sink.passEnded(mailbox, reached));
      }
      all.addAll(sink.reportBuilder());
    }
    return all.report(run.id());
  }

  /** Filters mail that is already there, as one run. It sends nothing. */
  public PassReport apply(List<MailRange> ranges, Path script, PassListener listener) {
    return filterOld(
        Purpose.APPLY, ranges, sink -> load(script, sink), account.discard(), listener);
  }

  /** Like {@link #apply}, but it leaves alone what has been put back. */
  public PassReport sweep(
      MailRange range, Path script, Account.Discard discard, PassListener listener) {
    return filterOld(Purpose.SWEEP, List.of(range), sink -> load(script, sink), discard, listener);
  }

  PassReport preview(MailRange range, Program program, PassListener listener) {
    return filterOld(Purpose.PREVIEW, List.of(range), sink -> program, account.discard(), listener);
  }

  /** Takes back the entries that match; the query's paging is ignored. */
  public PassReport undo(HistoryQuery query, PassListener listener) {
    RunId run = new RunId(Run.Kind.UNDO);
    PlanSink sink = sinks.apply(run, listener);
    UndoPass undo = new UndoPass(context, imap, sink, query);
    reporting(
        sink,
        () -> {
          undo.cancelWaiting();
          ReconnectLoop.run(context, imap, sink, true, undo::run);
        });
    return sink.reportBuilder().report(run.id());
  }

  /** See {@link ReconnectingSession#canIdle}. */
  public boolean canIdle() {
    return imap.canIdle();
  }

  /** See {@link ReconnectingSession#idle}. */
  public boolean idle(Duration atMost) {
    return imap.idle(atMost);
  }

  /** Lets a pass finish its batch and begin no other. */
  public void stop() {
    imap.stop();
  }

  /** Stops at once. The journal has whatever was under way. */
  public void abort() {
    imap.abort();
  }

  public boolean stopped() {
    return imap.stopped();
  }

  /** Logs out. Unless it has been stopped, the next pass connects anew. */
  @Override
  public void close() {
    imap.close();
  }

  private PassReport filterOld(
      Purpose purpose,
      List<MailRange> ranges,
      Function<PlanSink, Program> program,
      Account.Discard discard,
      PassListener listener) {
    RunId run = new RunId(purpose == Purpose.SWEEP ? Run.Kind.SWEEP : Run.Kind.APPLY);
    PlanSink sink = sinks.apply(run, listener);
    boolean first = true;
    for (MailRange range : ranges) {
      if (sink.reportBuilder().outage() == null) {
        pass(
            sink,
            new OldMailSelector(context, imap, sink.reportBuilder(), purpose, range),
            () -> program.apply(sink),
            discard,
            first);
        first = false;
      }
    }
    return sink.reportBuilder().report(run.id());
  }

  /** The script's last good version. A fault in the present one is reported. */
  private Program load(Path script, PlanSink sink) {
    Program program = support.scripts().program(script, account);
    Optional.ofNullable(support.scripts().load(script, account).fault())
        .ifPresent(sink.reportBuilder()::add);
    return program;
  }

  /** Returns whether all the selected mail was read. */
  private boolean pass(
      PlanSink sink,
      MessageSelector selector,
      Supplier<Program> script,
      Account.Discard discard,
      boolean settles) {
    AtomicBoolean whole = new AtomicBoolean();
    reporting(
        sink,
        () -> {
          Program program = script.get();
          support.lists().refresh().forEach(sink.reportBuilder()::add);
          Pass pass = new Pass(context, support, imap, sink, selector, program, discard);
          ReconnectLoop.run(context, imap, sink, settles, () -> whole.set(pass.run()));
        });
    return whole.get();
  }

  private void reporting(PlanSink sink, Runnable work) {
    try {
      work.run();
    } catch (Failure failure) {
      LOG.debug("{}: {}", account.name(), failure.getMessage(), failure);
      sink.reportBuilder().failed(failure);
    }
  }
}
