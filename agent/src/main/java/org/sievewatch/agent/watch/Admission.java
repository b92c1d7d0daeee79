package org.sievewatch.agent.watch;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.sievewatch.agent.assembly.Assembly;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Listener;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.secrets.Secrets;
import org.sievewatch.agent.state.SharedState;
import org.sievewatch.config.Account;
import org.sievewatch.config.Secret;
import org.slf4j.LoggerFactory;

/** Refuses to start a daemon that could do nothing. */
final class Admission {
  private Admission() {}

  /** Takes the watcher locks into {@code holds}, unless nodes share them. Throws a Failure. */
  static void check(Assembly assembly, Map<Filter, Journal.Hold> holds) {
    if (assembly.state() instanceof SharedState) {
      requireOneUsable(assembly, assembly.filters());
      return;
    }
    List<Problem> held = new ArrayList<>();
    for (Filter filter : assembly.filters()) {
      filter
          .journal()
          .tryWatch()
          .ifPresentOrElse(
              hold -> holds.put(filter, hold), () -> held.add(Once.held(filter.account())));
    }
    if (holds.isEmpty()) {
      throw together(held);
    }
    held.forEach(problem -> LoggerFactory.getLogger(Admission.class).error("{}", problem.text()));
    requireOneUsable(assembly, holds.keySet());
  }

  private static void requireOneUsable(Assembly assembly, Collection<Filter> filters) {
    Map<Filter, Problem> faults = new LinkedHashMap<>();
    for (Filter filter : filters) {
      Account account = filter.account();
      try {
        filter.program(account.script());
        // Unlike a file or a command, a variable cannot be mended while the process runs.
        if (account.imap().secret() instanceof Secret.Variable) {
          Secrets.credentials(account, account.imap(), assembly.env(), assembly.clock()).secret();
        }
        return;
      } catch (Failure fault) {
        faults.put(filter, fault.problem());
      }
    }
    // Remembered, because a service manager will start it again and again.
    Office office = Office.plain(assembly, Listener.NONE);
    faults.forEach((filter, fault) -> new Attendant(office, filter).alert(fault));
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
