package org.sievewatch.agent.watch;

import java.time.Clock;
import java.util.List;
import java.util.function.Function;
import org.sievewatch.agent.alert.Hook;
import org.sievewatch.agent.alert.Troubles;
import org.sievewatch.agent.assembly.Assembly;
import org.sievewatch.agent.metrics.Metrics;
import org.sievewatch.agent.pass.Listener;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Problem;
import org.slf4j.LoggerFactory;

/**
 * What all accounts of one run share.
 *
 * @param stateTroubles a full disk or a database that is down is told once, not for each account
 */
record Office(
    Clock clock,
    Hook hook,
    Troubles stateTroubles,
    Stagger stagger,
    Metrics metrics,
    Listener listener) {
  /** For a run that waits for {@code on_error} and counts nothing. */
  static Office plain(Assembly assembly, Listener listener) {
    return of(assembly, Runnable::run, stateTroubles -> Metrics.NONE, listener);
  }

  static Office of(
      Assembly assembly,
      java.util.concurrent.Executor alerts,
      Function<Troubles, Metrics> meter,
      Listener listener) {
    Hook hook = new Hook(assembly.settings(), assembly.env(), alerts);
    List<String> names =
        assembly.settings().accounts().stream().map(org.sievewatch.config.Account::name).toList();
    Troubles stateTroubles = Troubles.ofState(hook, assembly.clock(), names);
    Metrics metrics = meter.apply(stateTroubles);
    Listener counting =
        new Listener() {
          @Override
          public void done(org.sievewatch.config.Account account, Entry entry) {
            if (!entry.open()) {
              metrics.settled(entry);
            }
            listener.done(account, entry);
          }
        };
    return new Office(
        assembly.clock(), hook, stateTroubles, new Stagger(System::nanoTime), metrics, counting);
  }

  /** A fault of the program's own ends one pass, and never a thread. */
  static Problem unforeseen(String subject, Throwable thrown) {
    LoggerFactory.getLogger(Office.class).debug("{}: internal error", subject, thrown);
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
