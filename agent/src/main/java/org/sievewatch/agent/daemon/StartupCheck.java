package org.sievewatch.agent.daemon;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.sievewatch.config.Secret;
import org.slf4j.LoggerFactory;

/** Refuses to start a daemon that could do nothing. */
final class StartupCheck {
  private StartupCheck() {}

  /** Takes the watcher locks into {@code holds}, unless nodes share them. Throws a Failure. */
  static void check(DaemonSetup setup, Map<WritingFilter, Journal.Hold> holds) {
    if (setup.state() instanceof SharedState) {
      requireOneUsable(setup, setup.newFilters());
      return;
    }
    List<Problem> held = new ArrayList<>();
    for (WritingFilter filter : setup.newFilters()) {
      filter
          .journal()
          .tryWatch()
          .ifPresentOrElse(
              hold -> holds.put(filter, hold), () -> held.add(RunOnce.held(filter.account())));
    }
    if (holds.isEmpty()) {
      throw together(held);
    }
    held.forEach(
        problem -> LoggerFactory.getLogger(StartupCheck.class).error("{}", problem.text()));
    requireOneUsable(setup, holds.keySet());
  }

  private static void requireOneUsable(DaemonSetup setup, Collection<WritingFilter> filters) {
    Map<WritingFilter, Problem> faults = new LinkedHashMap<>();
    for (WritingFilter filter : filters) {
      Account account = filter.account();
      try {
        filter.requireScript();
        // Unlike a file or a command, a variable cannot be fixed while the process runs.
        if (account.imap().secret() instanceof Secret.Variable) {
          Secrets.credentials(account, account.imap(), setup.env(), setup.clock()).secret();
        }
        return;
      } catch (Failure fault) {
        faults.put(filter, fault.problem());
      }
    }
    // Remembered, because a service manager will start it again and again.
    DaemonContext context = DaemonContext.plain(setup, PassListener.NONE);
    faults.forEach((filter, fault) -> new AccountPasses(context, filter).alert(fault));
    throw together(faults.values());
  }

  private static Failure together(Collection<Problem> problems) {
    Problem worst = Collections.max(problems, Comparator.comparing(Problem::severity));
    return new Failure(
        worst.severity(),
        worst.cause(),
        problems.stream().map(Problem::text).distinct().collect(Collectors.joining("\n")),
        null);
  }
}
