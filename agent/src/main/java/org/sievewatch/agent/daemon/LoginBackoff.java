package org.sievewatch.agent.daemon;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.sievewatch.agent.model.ServerFailure;

/** When an account may log in again, after a refusal or a server's plea for a pause. */
final class LoginBackoff {
  private final Clock clock;
  private final Backoff refusals = new Backoff(Duration.ofMinutes(5), Duration.ofHours(1));
  private Duration barredFor = Duration.ZERO;
  private Instant opens = Instant.MIN;

  LoginBackoff(Clock clock) {
    this.clock = clock;
  }

  /** Zero if it may now. */
  synchronized Duration closedFor() {
    Instant now = clock.instant();
    // The clock may have been set back since.
    if (opens.isAfter(now.plus(barredFor))) {
      opens = now.plus(barredFor);
    }
    return opens.isAfter(now) ? Duration.between(now, opens) : Duration.ZERO;
  }

  synchronized void failed(ServerFailure failure) {
    closeFor(failure.pause());
    if (failure.kind() == ServerFailure.Kind.LOGIN) {
      closeFor(refusals.next());
    }
  }

  synchronized void loggedIn() {
    refusals.reset();
  }

  private void closeFor(Duration time) {
    if (time.compareTo(closedFor()) > 0) {
      opens = clock.instant().plus(time);
      barredFor = time;
    }
  }
}
