package org.sievewatch.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.daemon.DaemonRig.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;

class ReloadTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"SQLite", "PostgreSQL"})
  void onlyTheAccountsThatDifferAreStartedOrStopped(String database) throws Exception {
    try (DaemonRig rig = new DaemonRig(folder)) {
      if (database.equals("PostgreSQL")) {
        rig.setting("state = '" + Postgres.shared().newDatabase() + "'");
      }
      ScriptedImap same = rig.account("same", "127.0.0.1");
      Daemon daemon = rig.startFollowing();
      ScriptedImap added = rig.account("added", "localhost", "mailboxes = ['INBOX']");
      added.account().deliver("a");

      daemon.reload();
      eventually(() -> assertThat(added.account().contents()).containsExactly("Done: a"));

      added.account().deliver("Other", Mail.text("b"));
      rig.replace("['INBOX']", "['Other']");
      daemon.reload();
      eventually(
          () -> assertThat(added.account().contents()).containsExactly("Done: a", "Done: b"));

      assertThat(added.openConnections()).isEqualTo(1);
      assertThat(same.connections()).isEqualTo(1);
    }
  }

  @Test
  void aBrokenFileIsToldOnceAndTheLastGoodOneStays() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server = rig.account("home", "127.0.0.1");
      Daemon daemon = rig.startFollowing();
      rig.setting("[[[");

      daemon.reload();
      eventually(() -> assertThat(rig.alerts()).isNotEmpty());
      daemon.reload();
      server.account().deliver("a");

      eventually(() -> assertThat(server.account().contents()).containsExactly("Done: a"));
      assertThat(rig.alerts()).filteredOn(line -> line.contains("last good one")).hasSize(1);
    }
  }

  @Test
  void aChangedPasswordFileIsTriedAtOnce() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server = rig.account("home", "127.0.0.1");
      rig.replace("password = '" + ScriptedImap.PASSWORD + "'", "password_file = 'password'");
      Path password = Files.writeString(folder.resolve("password"), "wrong");
      server.account().deliver("a");
      Daemon daemon = rig.startFollowing();
      eventually(() -> assertThat(rig.alerts()).isNotEmpty());

      Files.writeString(password, ScriptedImap.PASSWORD);
      daemon.reload();

      eventually(() -> assertThat(server.account().contents()).containsExactly("Done: a"));
    }
  }

  @Test
  void aProblemIsToldUntilOnErrorHasTakenIt() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      rig.replace("cat >> alerts", "test -e works && cat >> alerts");
      Files.writeString(
          folder.resolve("filter.sieve"), "require \"ihave\"; error \"broken rule\";");
      rig.account("home", "127.0.0.1").account().deliver("a");
      assertThat(rig.once()).isEqualTo(Problem.Severity.FAILED);

      Files.createFile(folder.resolve("works"));

      assertThat(List.of(rig.once(), rig.once()))
          .containsExactly(Problem.Severity.FAILED, Problem.Severity.NOTICE);
      assertThat(rig.alerts()).filteredOn(line -> line.contains("broken rule")).hasSize(1);
    }
  }

  @Test
  void aSingleRunDoesEachSweepOnceItsTimeHasCome() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server =
          rig.account(
              "home", "127.0.0.1", "sweeps = [{ schedule = '0 3 * * *', mailbox = 'Old' }]");
      server.account().deliver("Old", Mail.text("a"));
      Function<String, Clock> at =
          time -> Clock.fixed(Instant.parse("2026-03-02T" + time + ":00Z"), ZoneOffset.UTC);

      rig.once(at.apply("02:00"));
      rig.once(at.apply("02:59"));
      assertThat(server.account().contents()).containsExactly("Old: a");

      rig.once(at.apply("03:05"));
      server.account().deliver("Old", Mail.text("b"));
      rig.once(at.apply("03:10"));
      assertThat(server.account().contents()).containsExactlyInAnyOrder("Done: a", "Old: b");
    }
  }
}
