package org.sievewatch.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;

/** A daemon runs triggers and timers without waiting for its next pass. */
@DisabledOnOs(OS.WINDOWS)
class SteeringDaemonTest {
  private static final String TRIGGER = "triggers = [{ mailbox = 'Soon', script = 'soon.sieve' }]";

  @TempDir Path folder;
  private DaemonRig rig;

  @BeforeEach
  void open() throws IOException {
    rig = new DaemonRig(folder);
    Files.writeString(folder.resolve("filter.sieve"), "keep;");
    Files.writeString(
        folder.resolve("soon.sieve"), "require \"vnd.sievewatch.snooze\"; snooze :for \"10s\";");
  }

  @AfterEach
  void close() throws IOException {
    rig.close();
  }

  private static void holds(ScriptedImap server, String mail) {
    DaemonRig.eventually(() -> assertThat(server.account().contents()).containsExactly(mail));
  }

  @Test
  void aDragOutOfTheInboxIsSeenAtOnce() {
    ScriptedImap server =
        rig.account("home", ScriptedImap.HOST, "poll = '1h'", "folder_poll = '1h'", TRIGGER);
    server.account().deliver("a");
    assertThat(rig.once()).isEqualTo(Problem.Severity.NOTICE);
    rig.start(Clock.systemUTC());
    DaemonRig.eventually(() -> assertThat(server.idling()).isTrue());
    server.account().drag("INBOX", "a", "Soon");
    holds(server, "Snoozed: a");
  }

  @Test
  void otherDragsAreSeenEveryFolderPollOverTheSameConnection() {
    ScriptedImap server =
        rig.account("home", ScriptedImap.HOST, "poll = '1h'", "folder_poll = '1s'", TRIGGER);
    rig.start(Clock.systemUTC());
    DaemonRig.eventually(() -> assertThat(server.idling()).isTrue());
    server.account().deliver("Soon", Mail.text("a"));
    holds(server, "Snoozed: a");
    assertThat(server.connections()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"idle = true", "idle = false", "mailboxes = ['INB*']"})
  void aTimerOfAnEarlierProcessWakesOnTime(String setting) throws IOException {
    Files.copy(
        folder.resolve("soon.sieve"),
        folder.resolve("filter.sieve"),
        StandardCopyOption.REPLACE_EXISTING);
    ScriptedImap server =
        rig.account("home", ScriptedImap.HOST, "poll = '1h'", "folder_poll = '1h'", setting);
    server.account().deliver("a");
    TestClock clock = new TestClock(Instant.now());
    Daemon first = rig.start(clock);
    holds(server, "Snoozed: a");
    first.close();
    DaemonRig.eventually(() -> assertThat(server.openConnections()).isZero());

    server.resetCounts();
    rig.start(clock);
    DaemonRig.eventually(() -> assertThat(server.commandNames()).containsAnyOf("IDLE", "LOGOUT"));
    clock.advance(Duration.ofSeconds(10));
    holds(server, "INBOX: a");
  }
}
