package org.sievewatch.agent.service.filing;

import java.util.List;
import java.util.function.Supplier;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.daemon.RunOnce;
import org.sievewatch.agent.daemon.SweepTimes;
import org.sievewatch.agent.daemon.alert.OnErrorCommand;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/** Files new mail: once, or as it arrives. Closing it closes the state. */
public record RunService(Wiring wiring) implements AutoCloseable {
  /**
   * Opens the state. Nobody watches an unattended run, so a failure also goes to {@code on_error}.
   */
  public static RunService openUnattended(
      Settings settings, ProcessContext process, ProgressListener migration) {
    try {
      return new RunService(Wiring.open(settings, process, migration));
    } catch (Failure failure) {
      ProblemTracker.ofState(
              new OnErrorCommand(settings, process.env(), process.clock(), Runnable::run),
              process.clock(),
              List.of())
          .alert(failure.problem());
      throw failure;
    }
  }

  /** Says what {@link #once} would do for this account. */
  public static PassReport dryRun(
      ReadOnlyWiring wiring, Account account, PassListener listener, Cancellation cancellation) {
    return cancellation.run(
        wiring.filter(account),
        session -> {
          PassReport all = session.filterNew(account.mailboxes(), listener);
          for (NamedSweep sweep : NamedSweep.of(account)) {
            if (all.failure().isEmpty()
                && SweepTimes.due(sweep, wiring.journal(account), wiring.clock())) {
              all = all.and(session.sweep(sweep, listener));
            }
          }
          return all;
        });
  }

  /**
   * Each account's report, in the order of the settings. The listener hears from several threads.
   */
  public List<PassReport> once(PassListener listener) {
    return RunOnce.run(wiring.daemonSetup(), listener);
  }

  /**
   * The same, and it follows the settings that {@code reader} gives when their file has changed.
   */
  public Daemon watch(Supplier<Settings> reader, PassListener listener) {
    return Daemon.start(wiring.daemonSetup(), reader, listener);
  }

  /** See {@link Daemon#start}. */
  public Daemon watch(PassListener listener) {
    return Daemon.start(wiring.daemonSetup(), listener);
  }

  @Override
  public void close() {
    wiring.close();
  }
}
