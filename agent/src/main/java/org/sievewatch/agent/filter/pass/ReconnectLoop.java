package org.sievewatch.agent.filter.pass;

import java.time.Duration;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Backlog;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Settles the journal and does some work. If the connection is lost, does both again, for as long
 * as that gets further.
 */
public final class ReconnectLoop {
  private static final Logger LOG = LoggerFactory.getLogger(ReconnectLoop.class);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  private ReconnectLoop() {}

  /** Without {@code settles}, the journal is settled only after a loss. */
  public static void run(
      AccountContext context,
      ReconnectingSession<?> imap,
      PlanSink sink,
      boolean settles,
      Runnable work) {
    long reachedAtLoss = -1;
    while (true) {
      imap.recovering(reachedAtLoss >= 0);
      try {
        imap.connection().begin();
        if (settles || imap.recovering()) {
          sink.settle();
        }
        work.run();
        return;
      } catch (ServerFailure failure) {
        imap.close();

        boolean resumable = !imap.stopped() && sink.resumable();
        if (!temporary(failure) || !resumable || sink.reportBuilder().batches() == reachedAtLoss) {
          throw failure;
        }
        LOG.debug("{}: {}; going on", context.account().name(), failure.getMessage(), failure);
        if (!failure.pause().isZero()) {
          LOG.info(
              "{}: the server asks for a pause of {} s",
              context.account().name(),
              failure.pause().toSeconds());
          context.sleeper().sleep(failure.pause());
        }
        reachedAtLoss = sink.reportBuilder().batches();
      }
    }
  }

  /** Settles the journal, and connects only if something in it is open. */
  public static void settle(AccountContext context, ReconnectingSession<?> imap, PlanSink sink) {
    if (context.journal().count(Backlog.UNSETTLED) > 0) {
      run(context, imap, sink, true, () -> {});
    }
  }

  private static boolean temporary(ServerFailure failure) {
    return failure.kind() == ServerFailure.Kind.LOST
        || (failure.kind() == ServerFailure.Kind.THROTTLED
            && failure.pause().compareTo(LONGEST_PAUSE) <= 0);
  }
}
