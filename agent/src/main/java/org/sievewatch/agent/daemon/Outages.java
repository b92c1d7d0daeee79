package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.List;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.ServerFailure;

/**
 * What one worker does when its pass has lost or not got a connection: when to tell, and how long
 * to wait.
 */
final class Outages {
  /** About half a minute of failures, as when a laptop wakes before its network, is no alert. */
  private static final int ROUTINE_FAILURES = 5;

  private final AccountPasses passes;
  private final Worker worker;
  private final FolderWatches watches;
  private final Backoff reconnects = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(2));
  private boolean reached;

  Outages(AccountPasses passes, Worker worker, FolderWatches watches) {
    this.passes = passes;
    this.worker = worker;
    this.watches = watches;
  }

  void connected() {
    reached = true;
    reconnects.reset();
  }

  /** Tells what is worth telling of a report with a failure, and returns how long to wait. */
  Duration failed(List<String> mailboxes, PassReport report) {
    ServerFailure failure = report.failure().orElseThrow();
    // Courier hangs up without a word on a connection too many, so a worker that never gets one
    // counts too.
    boolean noRoom =
        failure.tooManyConnections()
            || (!reached
                && failure.kind() != ServerFailure.Kind.LOGIN
                && reconnects.failures() > 0);
    if (noRoom && watches.refused(worker)) {
      passes.tellOnlyLosses(report);
      return reconnects.next();
    }
    passes.firstPasses().giveUp();
    if ((reached || watches.othersConnected(worker) > 0)
        && failure.kind() != ServerFailure.Kind.LOGIN
        && reconnects.failures() < ROUTINE_FAILURES) {
      passes.tellOnlyLosses(report);
      if (reconnects.failures() > 0) {
        passes.mention(mailboxes.get(0), report);
      }
    } else {
      passes.tell(mailboxes, report);
    }
    return reconnects.next();
  }
}
