package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.Postgres;

class PostgresJournalTest extends JournalContract {
  @Override
  String newPlace() throws Exception {
    return Postgres.shared().newDatabase();
  }

  @Override
  Connection connect() throws SQLException {
    return DriverManager.getConnection(place);
  }

  @Test
  void aWriterThatHasLostItsSessionWritesNothingMore() throws SQLException {
    try (Journal.Writer writer = journal.write()) {
      Postgres.endSessions(place);

      assertThatThrownBy(writer::confirm).hasMessageContaining("unavailable");
      assertThat(journal.cursor("INBOX")).as("reads go on, over a new session").isEmpty();
      assertThatThrownBy(() -> writer.plan(List.of(), Samples.CURSOR))
          .hasMessageContaining("the account's lock");
    }
    try (Journal.Writer writer = journal.write()) {
      writer.plan(List.of(), Samples.CURSOR);
    }
    assertThat(journal.cursor("INBOX")).contains(Samples.CURSOR);
  }

  @Test
  void aWatcherThatHasLostItsLockGetsNoPassLockUntilItHasGivenUp() throws SQLException {
    Journal.Hold watch = journal.tryWatch().orElseThrow();
    Postgres.endSessions(place);
    assertThatThrownBy(watch::confirm).isInstanceOf(Failure.class);

    assertThatThrownBy(journal::write).hasMessageContaining("the account's lock");
    assertThat(journal.tryWatch()).isEmpty();
    watch.close();
    journal.write().close();
    assertThat(journal.tryWatch()).isPresent();
  }

  @Test
  void manyAccountsShareAFewConnections() throws SQLException {
    for (int i = 0; i < 200; i++) {
      state.journal("imap.example.org", "user" + i).tryWatch().orElseThrow();
    }
    try (Connection connection = connect()) {
      String sessions =
          "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'sievewatch'";
      assertThat(new Sql(connection, Dialect.POSTGRESQL).number(sessions)).isEqualTo(4);
    }
  }

  @Test
  void theCensusCountsNodesWithTheSameAccounts() {
    SharedState first = (SharedState) state;
    try (SharedState second = (SharedState) States.open(place);
        SharedState stranger = (SharedState) States.open(place)) {
      List<Journal> ours = accounts(first, "a", "b", "c");
      List<Journal> theirs = accounts(second, "c", "b", "a");
      ours.get(0).tryWatch().orElseThrow();
      theirs.get(0).tryWatch().orElseThrow();
      first.census(ours);

      assertThat(stranger.census(accounts(stranger, "a")).nodes()).isEqualTo(1);
      int rank = second.census(theirs).rank();
      assertThat(first.census(ours))
          .isEqualTo(new SharedState.Census(2, 1 - rank, Set.of(ours.get(0)), Set.of(ours.get(1))));
    }
    List<Journal> ours = accounts(first, "a", "b", "c");
    Awaitility.await()
        .untilAsserted(
            () ->
                assertThat(first.census(ours))
                    .isEqualTo(
                        new SharedState.Census(
                            1, 0, Set.of(ours.get(0)), Set.copyOf(ours.subList(1, 3)))));
  }

  @Test
  @org.junit.jupiter.api.Tag("long")
  void aNodeThatFrozeInsideAStatementLosesItsLocksToo() throws SQLException {
    Sql frozen = new PostgresServer(place, Map.of()).connectToLock();
    try {
      frozen.execute("SELECT pg_advisory_lock(" + ((SqlJournal) journal).watcherLock() + ")");
      frozen
          .connection()
          .unwrap(org.postgresql.PGConnection.class)
          .getCopyAPI()
          .copyIn("COPY mark FROM STDIN");
      SharedState node = (SharedState) state;
      assertThat(node.census(List.of(journal)).free()).isEmpty();

      Awaitility.await()
          .atMost(Duration.ofMinutes(1))
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> node.census(List.of(journal)).free().contains(journal));
    } finally {
      frozen.close();
    }
  }

  private static List<Journal> accounts(State state, String... users) {
    return Stream.of(users).map(user -> state.journal("imap.example.org", user)).toList();
  }

  @Test
  void thePasswordComesFromTheEnvironmentOrPgpassAndIsNeverShown(@TempDir Path folder)
      throws Exception {
    execute("CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 's3cret'");
    String url = place.replace("admin", "guarded");

    PostgresDatabase.open(
            new PostgresServer(url, Map.of("PGPASSWORD", "s3cret")), ProgressListener.NONE)
        .close();
    assertThatThrownBy(
            () ->
                PostgresDatabase.open(
                    new PostgresServer(url, Map.of("PGPASSWORD", "wrong-s3cret")),
                    ProgressListener.NONE))
        .hasMessageContaining("PGPASSWORD")
        .hasMessageNotContaining("s3cret");
    for (String inUrl :
        List.of(url + "&password=s3cret", url.replace("//", "//guarded:s3/cret@"))) {
      assertThatThrownBy(() -> States.open(inUrl))
          .hasMessageContaining("PGPASSWORD")
          .hasMessageNotContaining("cret");
    }

    Path pgpass = Files.writeString(folder.resolve("pgpass"), "127.0.0.1:*:*:guarded:s3cret\n");
    ProcessBuilder holder = Jvm.of(List.of(), LockHolder.class, url);
    holder.environment().remove("PGPASSWORD");
    holder.environment().put("PGPASSFILE", pgpass.toString());
    Process process = holder.start();
    process.getOutputStream().close();
    assertThat(process.inputReader(UTF_8).readLine()).isEqualTo("held");
    process.waitFor();
  }

  @Test
  void aMissingDatabaseIsNamed() {
    assertThatThrownBy(() -> States.open(place.replace("/mail", "/none")))
        .hasMessageContaining("does not exist")
        .hasMessageContaining("a database of its own");
  }

  @Test
  void aReaderSeesTheWatcherAndNeverTurnsOneAway() {
    WatcherLockTest.aReaderSeesTheWatcher(place, journal);
  }
}
