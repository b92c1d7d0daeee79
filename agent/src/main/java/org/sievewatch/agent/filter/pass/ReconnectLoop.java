package org.sievewatch.agent.filter.pass;

import java.time.Duration;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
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
  public static void persist(
      Parts parts, ReconnectingSession link, PlanSink sink, boolean settles, Runnable work) {
    long reachedAtLoss = -1;
    while (true) {
      link.recovering(reachedAtLoss >= 0);
      try {
        link.connection().begin();
        if (settles || link.recovering()) {
          sink.settle();
        }
        work.run();
        return;
      } catch (ServerFailure failure) {
        link.close();
        // A dry run stores no cursor, and would show its first batches again.
        boolean resumable = !link.stopped() && !(parts.readOnly() && sink.kind() == Run.Kind.RUN);
        if (!passing(failure) || !resumable || sink.reportBuilder().batches() == reachedAtLoss) {
          throw failure;
        }
        LOG.debug("{}: {}; going on", parts.account().name(), failure.getMessage(), failure);
        if (!failure.pause().isZero()) {
          LOG.info(
              "{}: the server asks for a pause of {} s",
              parts.account().name(),
              failure.pause().toSeconds());
          parts.sleeper().sleep(failure.pause());
        }
        reachedAtLoss = sink.reportBuilder().batches();
      }
    }
  }

  private static boolean passing(ServerFailure failure) {
    return failure.kind() == ServerFailure.Kind.LOST
        || (failure.kind() == ServerFailure.Kind.THROTTLED
            && failure.pause().compareTo(LONGEST_PAUSE) <= 0);
  }
}
