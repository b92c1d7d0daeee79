package org.sievewatch.agent.daemon;

import java.time.Clock;
import java.util.List;
import java.util.function.Function;
import org.sievewatch.agent.daemon.alert.OnErrorCommand;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.daemon.metrics.Metrics;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Problem;
import org.slf4j.LoggerFactory;

/**
 * What all accounts of one run share.
 *
 * @param stateProblems a full disk or a database that is down is told once, not for each account
 */
record DaemonContext(
    Clock clock,
    OnErrorCommand hook,
    ProblemTracker stateProblems,
    LoginSpacing loginSpacing,
    Metrics metrics,
    PassListener listener) {
  /** For a run that waits for {@code on_error} and counts nothing. */
  static DaemonContext plain(DaemonSetup setup, PassListener listener) {
    return of(setup, Runnable::run, stateProblems -> Metrics.NONE, listener);
  }

  static DaemonContext of(
      DaemonSetup setup,
      java.util.concurrent.Executor alerts,
      Function<ProblemTracker, Metrics> meter,
      PassListener listener) {
    OnErrorCommand hook = new OnErrorCommand(setup.settings(), setup.env(), setup.clock(), alerts);
    List<String> names =
        setup.settings().accounts().stream().map(org.sievewatch.config.Account::name).toList();
    ProblemTracker stateProblems = ProblemTracker.ofState(hook, setup.clock(), names);
    Metrics metrics = meter.apply(stateProblems);
    PassListener counting =
        new PassListener() {
          @Override
          public void done(org.sievewatch.config.Account account, Entry entry) {
            if (!entry.open()) {
              metrics.settled(entry);
            }
            listener.done(account, entry);
          }
        };
    return new DaemonContext(
        setup.clock(), hook, stateProblems, new LoginSpacing(System::nanoTime), metrics, counting);
  }

  /** A fault of the program's own ends one pass, and never a thread. */
  static Problem internalError(String subject, Throwable thrown) {
    LoggerFactory.getLogger(DaemonContext.class).debug("{}: internal error", subject, thrown);
    String advice =
        thrown instanceof OutOfMemoryError
            ? "Give Java more, as in JAVA_OPTS=-Xmx1g."
            : "Run again with -v, and report what it prints.";
    return new Problem(
        Problem.Severity.DEFERRED,
        "internal " + thrown.getClass().getName(),
        subject + ": internal error: " + thrown + ". " + advice);
  }
}
