package org.sievewatch.agent.watch;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.sievewatch.agent.pass.Report;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;
import org.sievewatch.config.Sweep;
import org.slf4j.LoggerFactory;

/** An account's work at set times. Each errand connects, makes one pass, and logs out. */
final class Errands {
  private final Attendant attendant;
  private final Shifts shifts;
  private final List<Timetable.Duty> duties = new ArrayList<>();

  private Errands(Attendant attendant, Shifts shifts) {
    this.attendant = attendant;
    this.shifts = shifts;
  }

  /**
   * The account's scheduled passes and sweeps.
   *
   * @param shared whether any node may make a pass, and so has to take the watcher lock for it
   */
  static List<Timetable.Duty> of(Attendant attendant, Shifts shifts, boolean shared) {
    Errands errands = new Errands(attendant, shifts);
    Account account = attendant.account();
    account
        .schedule()
        .ifPresent(
            schedule ->
                errands.add("schedule", schedule, shared ? errands::passIfFree : errands::pass));
    for (int i = 0; i < account.sweeps().size(); i++) {
      Sweep sweep = account.sweeps().get(i);
      String name = "sweep " + (i + 1) + " of " + sweep.mailbox();
      errands.add(name, sweep.schedule(), shift -> errands.sweep(shift, name, sweep));
    }
    return errands.duties;
  }

  private void add(String what, org.sievewatch.config.Schedule schedule, Consumer<Shift> work) {
    Account account = attendant.account();
    AtomicBoolean running = new AtomicBoolean();
    Runnable start =
        () -> {
          if (running.compareAndSet(false, true)) {
            shifts.start(
                account.name() + " " + what, attendant.filter(), work, () -> running.set(false));
          }
        };
    duties.add(
        new Timetable.Duty(
            account.imap().host() + "\n" + account.imap().user() + "\n" + what, schedule, start));
  }

  private void passIfFree(Shift shift) {
    try {
      Optional<Journal.Hold> hold = attendant.filter().journal().tryWatch();
      try {
        hold.ifPresent(held -> pass(shift));
      } finally {
        hold.ifPresent(Journal.Hold::close);
      }
    } catch (Failure failure) {
      // The node's own round tells of a database that is down.
      LoggerFactory.getLogger(Errands.class)
          .debug("{}: {}", attendant.account().name(), failure.getMessage());
    }
  }

  private void pass(Shift shift) {
    List<String> mailboxes = attendant.account().mailboxes();
    finish(
        shift,
        attendant.connecting(shift, () -> attendant.filterNew(shift.link(), mailboxes)),
        report -> attendant.tell(mailboxes, report));
  }

  private void sweep(Shift shift, String name, Sweep sweep) {
    // It can take hours, so unlike a pass it does not keep the mailboxes from logging in.
    if (attendant.awaitTurn(shift)) {
      finish(
          shift,
          Optional.of(attendant.sweep(shift.link(), sweep)),
          report -> attendant.tell(name, report));
    }
  }

  private void finish(Shift shift, Optional<Report> report, Consumer<Report> tell) {
    shift.link().close();
    report.ifPresent(shift.stopped() ? attendant::tellOnlyLosses : tell);
  }
}
