package org.sievewatch.agent.daemon;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.slf4j.LoggerFactory;

/** An account's work at set times. Each one connects, makes one pass, and logs out. */
final class ScheduledPasses {
  private final AccountPasses passes;
  private final Workers workers;
  private final SharedConnection connection;
  private final List<QuartzSchedules.ScheduledTask> tasks = new ArrayList<>();

  private ScheduledPasses(AccountPasses passes, Workers workers, SharedConnection connection) {
    this.connection = connection;
    this.passes = passes;
    this.workers = workers;
  }

  /**
   * The account's scheduled passes and sweeps.
   *
   * @param shared whether any node may make a pass, and so has to take the watcher lock for it
   */
  static List<QuartzSchedules.ScheduledTask> of(
      AccountPasses passes, Workers workers, SharedConnection connection, boolean shared) {
    ScheduledPasses scheduled = new ScheduledPasses(passes, workers, connection);
    Account account = passes.account();
    account
        .schedule()
        .ifPresent(
            schedule ->
                scheduled.add(
                    "schedule", schedule, shared ? scheduled::passIfFree : scheduled::pass));
    for (NamedSweep sweep : NamedSweep.of(account)) {
      scheduled.add(
          sweep.name(), sweep.settings().schedule(), worker -> scheduled.sweep(worker, sweep));
    }
    return scheduled.tasks;
  }

  private void add(String what, org.sievewatch.config.Schedule schedule, Consumer<Worker> work) {
    Account account = passes.account();
    AtomicBoolean running = new AtomicBoolean();
    Runnable start =
        () -> {
          if (running.compareAndSet(false, true)) {
            workers.start(
                account.name() + " " + what,
                passes.filter(),
                worker -> connection.use(worker, () -> work.accept(worker)),
                () -> running.set(false));
          }
        };
    tasks.add(
        new QuartzSchedules.ScheduledTask(
            account.imap().host() + "\n" + account.imap().user() + "\n" + what, schedule, start));
  }

  private void passIfFree(Worker worker) {
    try {
      Optional<Journal.Hold> hold = passes.filter().journal().tryWatch();
      try {
        hold.ifPresent(held -> pass(worker));
      } finally {
        hold.ifPresent(Journal.Hold::close);
      }
    } catch (Failure failure) {
      // The node's own round tells of a database that is down.
      LoggerFactory.getLogger(ScheduledPasses.class)
          .debug("{}: {}", passes.account().name(), failure.getMessage());
    }
  }

  private void pass(Worker worker) {
    List<String> mailboxes = passes.account().mailboxes();
    finish(
        worker,
        passes.connecting(worker, () -> passes.filterNew(worker.session(), mailboxes)),
        report -> passes.tell(mailboxes, report));
  }

  private void sweep(Worker worker, NamedSweep sweep) {
    // It can take hours, so unlike a pass it does not keep the mailboxes from logging in.
    if (passes.awaitTurn(worker)) {
      finish(
          worker,
          Optional.of(passes.sweep(worker.session(), sweep)),
          report -> passes.tell(sweep.name(), report));
    }
  }

  private void finish(Worker worker, Optional<PassReport> report, Consumer<PassReport> tell) {
    worker.session().close();
    report.ifPresent(worker.stopped() ? passes::tellOnlyLosses : tell);
  }
}
