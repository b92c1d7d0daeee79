package org.sievewatch.agent.watch;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.sievewatch.agent.assembly.Assembly;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Link;
import org.sievewatch.agent.pass.Listener;
import org.sievewatch.agent.pass.Report;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.config.Account;
import org.slf4j.LoggerFactory;

/** One pass over every watched mailbox of every account. */
public final class Once {
  private static final int ACCOUNTS_AT_ONCE = 8;

  private Once() {}

  /**
   * Logs the problems and tells {@code on_error} of them. The listener hears from several threads.
   *
   * @return each account's report, in the order of the settings
   */
  public static List<Report> run(Assembly assembly, Listener listener) {
    Office office = Office.plain(assembly, listener);
    List<Filter> filters = assembly.filters();
    if (filters.size() == 1) {
      return List.of(pass(office, filters.get(0)));
    }
    ExecutorService threads = Executors.newFixedThreadPool(ACCOUNTS_AT_ONCE);
    try {
      List<CompletableFuture<Report>> passes =
          filters.stream()
              .map(filter -> CompletableFuture.supplyAsync(() -> pass(office, filter), threads))
              .toList();
      return passes.stream().map(CompletableFuture::join).toList();
    } finally {
      threads.shutdown();
    }
  }

  /** The highest severity in these reports. */
  public static Problem.Severity severity(List<Report> reports) {
    return reports.stream()
        .map(Report::severity)
        .max(Comparator.naturalOrder())
        .orElse(Problem.Severity.NOTICE);
  }

  static Problem held(Account account) {
    return new Problem(
        Problem.Severity.HELD,
        "held",
        account.name()
            + ": another `sievewatch run` has this account, so this one leaves it alone. Stop the other one first if this one should take over.");
  }

  private static Report pass(Office office, Filter filter) {
    Attendant attendant = new Attendant(office, filter);
    List<String> mailboxes = filter.account().mailboxes();
    Report report;
    try {
      Optional<Journal.Hold> hold = filter.journal().tryWatch();
      if (hold.isEmpty()) {
        // No alert: the other run is filtering, as when two runs from cron overlap.
        Problem held = held(filter.account());
        LoggerFactory.getLogger(Once.class).error("{}", held.text());
        return Attendant.reportOf(held);
      }
      try (Link link = filter.link()) {
        report = attendant.filterNew(link, mailboxes);
      } finally {
        hold.get().close();
      }
    } catch (Failure failure) {
      report = Attendant.reportOf(failure.problem());
    }
    attendant.tell(mailboxes, report);
    return report;
  }
}
