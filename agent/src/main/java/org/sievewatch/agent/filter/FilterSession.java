package org.sievewatch.agent.filter;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.decide.VisibleMarks;
import org.sievewatch.agent.filter.lists.LearnedLists;
import org.sievewatch.agent.filter.pass.ReconnectLoop;
import org.sievewatch.agent.filter.pass.TimerPass;
import org.sievewatch.agent.filter.pass.UndoPass;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.FolderPattern;
import org.sievewatch.agent.filter.plan.SteeringFolders;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.filter.select.OldMailSelector;
import org.sievewatch.agent.filter.select.OldMailSelector.Purpose;
import org.sievewatch.agent.filter.select.ResumePoint;
import org.sievewatch.agent.filter.select.RetrySelector;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.RunId;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.config.Account;
import org.sievewatch.config.Sweep;
import org.sievewatch.engine.runtime.Program;

/**
 * An account's passes, over one connection. One thread runs them; any may stop or abort it.
 *
 * <p>A pass reports a server's, a script's or the journal's fault; it does not throw it.
 */
public final class FilterSession implements AutoCloseable {
  private final PassRunner runner;
  private final AccountContext context;
  private final Account account;
  private final ReconnectingSession<?> imap;

  FilterSession(
      AccountContext context,
      ScriptSupport support,
      ReconnectingSession<?> imap,
      BiFunction<RunId, PassListener, PlanSink> sinks) {
    this.runner = new PassRunner(context, support, new LearnedLists(context), imap, sinks);
    this.context = context;
    this.account = context.account();
    this.imap = imap;
  }

  /**
   * Filters what has arrived under these names of {@code mailboxes}, as one run. The caller holds
   * the watcher lock.
   */
  public PassReport filterNew(List<String> mailboxes, PassListener listener) {
    return new NewMailRun(runner, listener).everyFolder(mailboxes);
  }

  /** The same, but only in the folders where one look at them all shows new mail. */
  public PassReport filterChanged(List<String> mailboxes, PassListener listener) {
    return new NewMailRun(runner, listener).changedFolders(mailboxes);
  }

  /**
   * Whether an earlier name in {@code mailboxes} means the same folder. False until a pass has
   * connected.
   */
  public boolean isSecondSpelling(String mailbox) {
    return account.mailboxes().indexOf(mailbox) > 0
        && imap.knownFolders()
            .map(names -> new WatchedFolders(account, names).isSecondSpelling(mailbox))
            .orElse(false);
  }

  /**
   * Filters mail that is already there, as one run. A range's mailbox may be a pattern. It sends
   * nothing.
   */
  public PassReport apply(List<MailRange> ranges, Path script, PassListener listener) {
    return apply(ranges, script, false, listener);
  }

  /** The same; with {@code pipes}, each program gets each message once. */
  public PassReport apply(
      List<MailRange> ranges, Path script, boolean pipes, PassListener listener) {
    RunId run = new RunId(Run.Kind.APPLY);
    PlanSink sink = runner.sink(run, listener);
    filterOld(
        sink,
        run,
        pipes ? Purpose.APPLY_AND_PIPE : Purpose.APPLY,
        ranges,
        () -> runner.load(script, sink),
        account.discard());
    return sink.reportBuilder().report(run.id());
  }

  /**
   * Like {@link #apply}, but it leaves alone what has been put back, and {@code status} shows how
   * it went.
   */
  public PassReport sweep(NamedSweep sweep, PassListener listener) {
    RunId run = new RunId(Run.Kind.SWEEP);
    PlanSink sink = runner.sink(run, listener);
    Instant began = context.clock().instant();
    Sweep settings = sweep.settings();
    MailRange range =
        MailRange.olderThan(
            settings.mailbox(),
            settings.before().map(when -> when.at(context.clock())).orElse(null));
    filterOld(
        sink,
        run,
        Purpose.SWEEP,
        List.of(range),
        () -> runner.load(ActiveScript.forSweep(settings.script(), runner.account()), sink),
        settings.discard());
    PassReport report = sink.reportBuilder().report(run.id());
    if (!imap.stopped()) {
      runner.reporting(
          sink,
          () -> {
            sink.passEnded(sweep.name(), null, report.severity() == Problem.Severity.NOTICE);
            if (!report.workLeft()) {
              sink.setProperty(sweep.lastRunProperty(), began.toString());
            }
          });
    }
    return sink.reportBuilder().report(run.id());
  }

  PassReport preview(MailRange range, Program program, PassListener listener) {
    RunId run = new RunId(Run.Kind.APPLY);
    PlanSink sink = runner.sink(run, listener);
    filterOld(sink, run, Purpose.PREVIEW, List.of(range), () -> program, account.discard());
    return sink.reportBuilder().report(run.id());
  }

  /** Asks the server something outside a pass. Throws a {@link Failure}. */
  <T> T ask(Function<FolderSession<?>, T> question) {
    try {
      return question.apply(imap.connection());
    } catch (ServerFailure failure) {
      imap.close();
      throw failure;
    }
  }

  /** Filters again the messages that a script error or a refusal has left in place, as one run. */
  public PassReport retry(PassListener listener) {
    RunId run = new RunId(Run.Kind.RETRY);
    PlanSink sink = runner.sink(run, listener);
    runner.reporting(
        sink,
        () -> {
          // A retry that was interrupted has left open work, and perhaps nothing more to pick.
          ReconnectLoop.settle(context, imap, sink);
          if (context.journal().count(Backlog.TO_RETRY) > 0) {
            ReconnectLoop.run(
                context, imap, sink, false, new TimerPass(context, imap, sink)::retry);
            new SteeringRun(runner).learnAhead(sink);
          }
          for (String folder : RetrySelector.folders(context.journal())) {
            if (sink.reportBuilder().outage() == null) {
              runner.pass(
                  sink,
                  new RetrySelector(
                      context, imap, folder, runner.triggers(sink), ids -> forget(ids, sink)),
                  () -> runner.load(ActiveScript.toRun(account), sink),
                  account.discard(),
                  false);
            }
          }
        });
    return sink.reportBuilder().report(run.id());
  }

  private static void forget(List<Long> ids, PlanSink sink) {
    if (!ids.isEmpty()) {
      try (PlanSink.Turn turn = sink.turn()) {
        turn.retried(ids);
      }
    }
  }

  /** Takes back the entries that match; the query's paging is ignored. */
  public PassReport undo(HistoryQuery query, PassListener listener) {
    RunId run = new RunId(Run.Kind.UNDO);
    PlanSink sink = runner.sink(run, listener);
    UndoPass undo = new UndoPass(context, imap, sink, query);
    runner.reporting(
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

  /** Whether the last {@link #idle} ended because its folder lost a message. */
  public boolean lostMail() {
    return imap.lostMail();
  }

  /** Ends the current or the next {@link #idle}. For any thread. */
  public void wake() {
    imap.wake();
  }

  /** Whether it has a connection, as far as it knows. For any thread. */
  public boolean connected() {
    return imap.connected();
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

  private void filterOld(
      PlanSink sink,
      RunId run,
      Purpose purpose,
      List<MailRange> ranges,
      Supplier<Program> program,
      Account.Discard discard) {
    new SteeringRun(runner).learnAhead(sink);
    ResumePoint resume =
        context.limits().isPresent() && purpose != Purpose.PREVIEW
            ? new ResumePoint(context, purpose, ranges, sink.needsContent())
            : null;
    Supplier<Program> script = resume == null ? program : () -> resume.using(program.get());
    boolean first = true;
    boolean whole = true;
    boolean atLimit = false;
    for (MailRange range : sink.reportBuilder().outage() == null ? expand(ranges, sink) : ranges) {
      if (sink.reportBuilder().outage() == null && !atLimit) {
        OldMailSelector selector =
            new OldMailSelector(context, imap, sink.reportBuilder(), purpose, range, resume);
        whole &= runner.pass(sink, selector, script, discard, first);
        atLimit = selector.atLimit();
        first = false;
      }
    }
    if (resume != null && atLimit) {
      runner.reporting(sink, () -> resume.save(sink::setProperty));
    } else if (resume != null && whole) {
      runner.reporting(sink, () -> resume.clear(sink::setProperty));
    }
    runner.reporting(sink, () -> sink.dropMarks(VisibleMarks.prefixOfRun(run.id())));
  }

  /** One range for each folder, in place of those that name a pattern or spell a folder again. */
  private List<MailRange> expand(List<MailRange> ranges, PlanSink sink) {
    if (ranges.stream().noneMatch(range -> FolderPattern.mayBePattern(range.mailbox()))) {
      return ranges;
    }
    return runner
        .ask(
            sink,
            connection -> {
              Map<String, MailRange> byFolder = new LinkedHashMap<>();
              for (MailRange range : ranges) {
                folders(range.mailbox(), connection, sink)
                    .forEach(folder -> byFolder.putIfAbsent(folder, range.in(folder)));
              }
              return List.copyOf(byFolder.values());
            })
        .orElse(List.of());
  }

  private static List<String> folders(String name, FolderSession<?> connection, PlanSink sink) {
    FolderNames names = connection.currentNames();
    if (!FolderPattern.isPattern(name, names)) {
      return List.of(MailboxReader.folder(connection, name));
    }
    SteeringFolders steering = new SteeringFolders(connection.account().steering(), names);
    List<String> folders =
        new FolderPattern(name)
            .folders(names).stream().filter(folder -> !steering.isSnoozeFolder(folder)).toList();
    if (folders.isEmpty()) {
      sink.reportBuilder()
          .add(
              new Problem(
                  Problem.Severity.NOTICE, "no match " + name, "no folder matches " + name + "."));
    }
    return folders;
  }
}
