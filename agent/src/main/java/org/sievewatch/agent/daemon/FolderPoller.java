package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;

/**
 * The loop for the folders that share one connection: a look at them all, and a pass where mail has
 * come.
 */
final class FolderPoller {
  private static final Duration WORTH_STAYING = Duration.ofMinutes(5);

  private final AccountPasses passes;
  private final Account account;
  private final List<String> polled;
  private final Worker worker;
  private final SharedConnection shared;
  private final Outages outages;
  private final Backoff retries = new Backoff(Duration.ofSeconds(5), Duration.ofMinutes(15));

  /** A pass over every folder tries open work again, and keeps {@code status} up to date. */
  private long fullPassDue = System.nanoTime();

  private List<String> lastNames = List.of();
  private Duration wait = Duration.ZERO;
  private boolean reachable;

  /** Other threads may add to {@code polled}. */
  FolderPoller(
      AccountPasses passes,
      List<String> polled,
      Worker worker,
      SharedConnection shared,
      FolderWatches watches) {
    this.passes = passes;
    this.account = passes.account();
    this.polled = polled;
    this.worker = worker;
    this.shared = shared;
    this.outages = new Outages(passes, worker, watches);
  }

  void run() {
    while (!worker.stopped()) {
      shared.use(worker, this::pollWhileConnected);
      if (reachable) {
        worker.pauseUntilNudged(wait);
      } else {
        worker.pause(wait);
      }
    }
  }

  /** Returns when the connection is lost, is not worth keeping, or is wanted for a sweep. */
  private void pollWhileConnected() {
    while (poll() && wait.compareTo(WORTH_STAYING) <= 0 && !shared.wanted()) {
      if (!worker.pauseUntilNudged(wait)) {
        wait = Duration.ZERO;
        return;
      }
    }
  }

  /** Returns whether it is still connected, and sets how long to wait. */
  private boolean poll() {
    reachable = false;
    List<String> names = List.copyOf(polled);
    boolean full = System.nanoTime() - fullPassDue >= 0 || !names.equals(lastNames);
    Supplier<PassReport> look =
        () ->
            full
                ? passes.filterNew(worker.session(), names)
                : passes.filterChanged(worker.session(), names);
    Optional<PassReport> made =
        worker.session().connected() ? Optional.of(look.get()) : passes.connecting(worker, look);
    if (made.isEmpty()) {
      wait = passes.loginBarredFor();
      return false;
    }
    PassReport report = made.get();
    if (worker.stopped()) {
      passes.tellOnlyLosses(report);
      return false;
    }
    if (report.failure().isPresent()) {
      fullPassDue = System.nanoTime();
      wait = outages.failed(names, report);
      return false;
    }
    outages.connected();
    reachable = true;
    lastNames = names;
    if (full) {
      passes.tell(names, report);
    } else {
      passes.tellPartly(names, report);
    }
    planFullPass(report, full);
    wait =
        Collections.min(
            List.of(account.folderPoll(), Duration.ofNanos(fullPassDue - System.nanoTime())));
    return true;
  }

  private void planFullPass(PassReport report, boolean wasFull) {
    Duration routine =
        Collections.min(List.of(Duration.ofHours(1), account.overdue().dividedBy(2)));
    if (report.workLeft() || report.severity() != Problem.Severity.NOTICE) {
      long retry =
          System.nanoTime()
              + Collections.min(List.of(routine, account.poll(), retries.next())).toNanos();
      fullPassDue = wasFull || retry - fullPassDue < 0 ? retry : fullPassDue;
    } else if (wasFull) {
      retries.reset();
      fullPassDue = System.nanoTime() + routine.toNanos();
    }
  }
}
