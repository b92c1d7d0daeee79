package org.sievewatch.agent.pass;

import java.time.Duration;
import org.sievewatch.agent.ports.Run;
import org.sievewatch.agent.ports.ServerFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Settles the journal and does some work. If the connection is lost, does both again, for as long
 * as that gets further.
 */
final class Retries {
  private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  private Retries() {}

  /** Without {@code settles}, the journal is settled only after a loss. */
  static void persist(Parts parts, Link link, Desk desk, boolean settles, Runnable work) {
    long reachedAtLoss = -1;
    while (true) {
      link.wary(reachedAtLoss >= 0);
      try {
        link.connection().begin();
        if (settles || link.wary()) {
          desk.settle();
        }
        work.run();
        return;
      } catch (ServerFailure failure) {
        link.close();
        // A dry run stores no cursor, and would show its first batches again.
        boolean resumable = !link.stopped() && !(parts.readOnly() && desk.kind() == Run.Kind.RUN);
        if (!passing(failure) || !resumable || desk.tally().batches() == reachedAtLoss) {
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
        reachedAtLoss = desk.tally().batches();
      }
    }
  }

  private static boolean passing(ServerFailure failure) {
    return failure.kind() == ServerFailure.Kind.LOST
        || (failure.kind() == ServerFailure.Kind.THROTTLED
            && failure.pause().compareTo(LONGEST_PAUSE) <= 0);
  }
}
