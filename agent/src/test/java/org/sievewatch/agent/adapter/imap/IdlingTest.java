package org.sievewatch.agent.adapter.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.sievewatch.agent.adapter.imap.Sessions.account;
import static org.sievewatch.agent.adapter.imap.Sessions.all;
import static org.sievewatch.agent.adapter.imap.Sessions.failure;
import static org.sievewatch.agent.adapter.imap.Sessions.plain;

import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.MailSession;

class IdlingTest {
  private static final Duration LONG = Duration.ofHours(1);

  /** Moves on by a step whenever it is read. */
  private static Clock racing(Duration step) {
    AtomicLong readings = new AtomicLong();
    java.time.InstantSource source =
        () -> Sessions.RECEIVED.plus(step.multipliedBy(readings.incrementAndGet()));
    return source.withZone(ZoneOffset.UTC);
  }

  private static MailSession open(Canned server, Clock clock) {
    return new ImapServer(account(plain(server.port()), "timeout = '1s'"), () -> "", clock)
        .connect();
  }

  @Test
  void sendsOnWithoutTheReplyToDone() {
    try (Canned server =
            Canned.with("IDLE")
                .on("IDLE", "+ idling\n* 4 EXISTS\n")
                .on("DONE", "")
                .on("UID SEARCH", "PREVIOUS OK\n* SEARCH 4\nTAG OK\n");
        MailSession session = server.open()) {
      assertThat(session.idle(LONG)).isTrue();
      assertThat(session.idle(LONG)).as("still not searched for").isTrue();
      assertThat(all(session)).containsExactly(4L);
      assertThat(server.heard()).containsExactly("IDLE", "DONE", "UID SEARCH UID 1:*");
    }
  }

  @Test
  void remembersMailThatWasAnnouncedDuringWork() {
    try (Canned server =
            Canned.with("IDLE MOVE")
                .on("IDLE", "+ idling\n")
                .on("UID MOVE 1", "* 1 EXPUNGE\n* 2 EXISTS\nTAG OK\n")
                .on("UID MOVE 2", "* 1 EXPUNGE\n* 2 EXISTS\nTAG OK\n");
        MailSession session = server.open()) {
      session.move(List.of(1L), "A").get();
      assertThat(session.idle(Duration.ofMillis(1))).as("only the count repeated").isFalse();
      session.move(List.of(2L), "A").get();
      assertThat(session.idle(LONG)).isTrue();
    }
  }

  @Test
  void isWokenAndAbortedFromAnotherThread() {
    try (Canned server = Canned.with("IDLE").on("IDLE", "+ idling\n");
        MailSession session = server.open()) {
      CompletableFuture<Boolean> idling = CompletableFuture.supplyAsync(() -> session.idle(LONG));
      await().until(() -> server.heard().contains("IDLE"));
      session.wake();
      assertThat(idling.join()).isFalse();

      server.on("IDLE", "");
      idling = CompletableFuture.supplyAsync(() -> session.idle(LONG));
      await().until(() -> server.heard().size() == 3);
      session.abort();
      assertThatThrownBy(idling::join).hasCauseInstanceOf(ServerFailure.class);
      assertThat(server.heard()).startsWith("IDLE", "DONE", "IDLE");
    }
  }

  @Test
  void renewsWithinFourMinutes() {
    String chatter = "+ idling\n" + "* OK still here\n".repeat(12);
    try (Canned server = Canned.with("IDLE").on("IDLE", chatter);
        MailSession session = open(server, racing(Duration.ofSeconds(20)))) {
      assertThat(session.idle(Duration.ofMinutes(12))).isFalse();
      assertThat(server.heard()).filteredOn("IDLE"::equals).hasSize(4);
    }
  }

  @Test
  void noticesThatDoneGotNoReply() {
    try (Canned server = Canned.with("IDLE").on("IDLE", "+ idling\n").on("DONE", "");
        MailSession session = open(server, Clock.systemUTC())) {
      session.idle(Duration.ofMillis(1));
      assertThat(failure(() -> session.idle(LONG))).hasMessageContaining("silent");
    }
  }

  @Test
  void triesTheConnectionAfterASleep() {
    try (Canned server = Canned.with("IDLE").on("IDLE", "+ idling\n").on("DONE", "TAG OK\n", "");
        MailSession session = open(server, racing(Duration.ofMinutes(1)))) {
      assertThat(session.idle(LONG)).isFalse();
      assertThat(failure(() -> session.idle(LONG))).hasMessageContaining("slept");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"TAG NO not here\n", "+ idling\nTAG NO not here\n", "+ go\nTAG OK done\n"})
  void stopsAskingAServerThatWillNotIdle(String answer) {
    try (Canned server = Canned.with("IDLE").on("IDLE", answer);
        MailSession session = server.open()) {
      assertThat(session.idle(LONG)).isFalse();
      assertThat(session.can(Ability.IDLE)).isFalse();
      assertThat(session.idle(Duration.ofMillis(1))).isFalse();
      assertThat(server.heard()).containsExactly("IDLE");
    }
  }

  @Test
  void endsWhenAMessageLeavesIfItIsAskedTo() {
    try (Canned server =
            Canned.with("IDLE")
                .on("IDLE", "+ idling\n* 1 EXPUNGE\n")
                .on("UID SEARCH", "* SEARCH 2 3\nTAG OK\n");
        MailSession session = server.open()) {
      assertThat(session.idle(LONG, true)).as("no new mail").isFalse();
      assertThat(session.lostMail()).isTrue();
      assertThat(all(session)).containsExactly(2L, 3L);
      assertThat(session.lostMail()).isFalse();
    }
  }
}
