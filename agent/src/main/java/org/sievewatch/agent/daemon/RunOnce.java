package org.sievewatch.agent.daemon;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.slf4j.LoggerFactory;

/** One pass over every watched mailbox of every account, and the sweeps that are due. */
public final class RunOnce {
  private static final int ACCOUNTS_AT_ONCE = 8;

  private RunOnce() {}

  /**
   * Logs the problems and tells {@code on_error} of them. The listener hears from several threads.
   *
   * @return each account's report, in the order of the settings
   */
  public static List<PassReport> run(DaemonSetup setup, PassListener listener) {
    DaemonContext context = DaemonContext.plain(setup, listener);
    List<WritingFilter> filters = setup.newFilters();
    if (filters.size() == 1) {
      return List.of(pass(context, filters.get(0)));
    }
    ExecutorService threads = Executors.newFixedThreadPool(ACCOUNTS_AT_ONCE);
    try {
      List<CompletableFuture<PassReport>> scheduled =
          filters.stream()
              .map(filter -> CompletableFuture.supplyAsync(() -> pass(context, filter), threads))
              .toList();
      return scheduled.stream().map(CompletableFuture::join).toList();
    } finally {
      threads.shutdown();
    }
  }

  static Problem held(Account account) {
    return new Problem(
        Problem.Severity.HELD,
        "held",
        account.name()
            + ": another `sievewatch run` has this account, so this one leaves it alone. Stop the other one first if this one should take over.");
  }

  private static PassReport pass(DaemonContext context, WritingFilter filter) {
    AccountPasses passes = new AccountPasses(context, filter);
    List<String> mailboxes = filter.account().mailboxes();
    PassReport report;
    try {
      Optional<Journal.Hold> hold = filter.journal().tryWatch();
      if (hold.isEmpty()) {
        // The other run is filtering, as when two runs from cron overlap: no alert, and nothing
        // under -q.
        Problem held = held(filter.account());
        LoggerFactory.getLogger(RunOnce.class).info("{}", held.text());
        return PassReport.of(held);
      }
      try (FilterSession session = filter.newSession()) {
        report = passes.filterNew(session, mailboxes);
        passes.tell(mailboxes, report);
        return report.failure().isPresent()
            ? report
            : withDueSweeps(report, passes, session, context.clock());
      } finally {
        hold.get().close();
      }
    } catch (Failure failure) {
      report = PassReport.of(failure.problem());
    }
    passes.tell(mailboxes, report);
    return report;
  }

  private static PassReport withDueSweeps(
      PassReport newMail, AccountPasses passes, FilterSession session, Clock clock) {
    PassReport all = newMail;
    for (NamedSweep sweep : NamedSweep.of(passes.account())) {
      SweepTimes.startCounting(sweep, passes.filter().journal(), clock);
      if (all.failure().isEmpty() && SweepTimes.due(sweep, passes.filter().journal(), clock)) {
        PassReport report = passes.sweep(session, sweep);
        passes.tell(sweep.name(), report);
        all = all.and(report);
      }
    }
    return all;
  }
}
