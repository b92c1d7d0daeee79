package org.sievewatch.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.testing.TestClock;

class PacingTest {
  private final TestClock clock = new TestClock(Instant.EPOCH);

  @Test
  void waitsDoubleUpToALimitAndDiffer() {
    Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(60));
    List<Long> waits = Stream.generate(backoff::next).limit(100).map(Duration::toMillis).toList();
    assertThat(waits.get(0)).isBetween(750L, 1000L);
    assertThat(waits.get(3)).isBetween(6000L, 8000L);
    assertThat(waits.subList(6, 100)).allMatch(wait -> wait >= 45_000 && wait <= 60_000);
    assertThat(Set.copyOf(waits)).hasSizeGreaterThan(50);
    backoff.reset();
    assertThat(backoff.next()).isLessThanOrEqualTo(Duration.ofSeconds(1));
  }

  @Test
  void aRefusedLoginIsTriedAtMostFiveTimesInTheFirstHour() {
    LoginBackoff gate = new LoginBackoff(clock);
    int tries = 0;
    for (; clock.instant().getEpochSecond() < 3600; tries++) {
      gate.failed(new ServerFailure(ServerFailure.Kind.LOGIN, "no", Duration.ZERO, null));
      clock.advance(gate.closedFor());
    }
    assertThat(tries).isBetween(4, 5);
  }

  @Test
  void aNamedPauseIsKeptAndALostConnectionClosesNothing() {
    LoginBackoff gate = new LoginBackoff(clock);
    ServerFailure lost = new ServerFailure(ServerFailure.Kind.LOST, "gone", Duration.ZERO, null);
    gate.failed(lost);
    assertThat(gate.closedFor()).isZero();
    gate.failed(
        new ServerFailure(ServerFailure.Kind.THROTTLED, "wait", Duration.ofSeconds(200), null));
    gate.failed(lost);
    assertThat(gate.closedFor()).isEqualTo(Duration.ofSeconds(200));
  }

  @Test
  void loginsAtOneServerTakeTurns() {
    LoginSpacing loginSpacing = new LoginSpacing(() -> clock.millis() * 1_000_000);
    assertThat(Stream.of("a", "a", "b", "a").map(host -> loginSpacing.turn(host).toMillis()))
        .containsExactly(0L, 20L, 0L, 40L);
    clock.advance(Duration.ofSeconds(1));
    assertThat(loginSpacing.turn("a")).isZero();
  }
}
