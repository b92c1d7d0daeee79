package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.adapter.state.JournalContract.mine;
import static org.sievewatch.agent.adapter.state.Samples.AWKWARD;
import static org.sievewatch.agent.adapter.state.Samples.NOW;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.testing.Jvm;

/** The state that 1.0.0 wrote opens whole, on any database. If this fails, add a migration. */
abstract class MigrationContract {
  private static final List<String> PROGRESS =
      List.of("PLANNED", "WAITING", "SENDING", "DONE", "SKIPPED", "FAILED", "IN_DOUBT");
  private static final List<String> RUNS = List.of("RUN", "APPLY", "SWEEP", "UNDO");
  private static final List<String> DECISIONS = List.of("FILTERED", "ERROR", "LEFT_ALONE", "UNDO");
  private static final List<Entry> STORED =
      IntStream.range(0, PROGRESS.size()).mapToObj(MigrationContract::entry).toList();

  @TempDir Path folder;
  String place;

  abstract String formatOneState() throws Exception;

  /** Holds the watcher lock as 1.0.0 does. */
  abstract AutoCloseable lockAsOlder(long key) throws Exception;

  private static Entry entry(int index) {
    Run run = new Run(index + 1L, Run.Kind.valueOf(RUNS.get(index % 4)));
    return Samples.ofFormatOne(
            run,
            Decision.Kind.valueOf(DECISIONS.get(index % 4)),
            Step.Progress.valueOf(PROGRESS.get(index)))
        .withId(index + 1L);
  }

  @BeforeEach
  void makeState() throws Exception {
    place = formatOneState();
  }

  static void assertWhole(JournalReader journal) throws IOException {
    assertThat(journal.all(Backlog.UNSETTLED)).isEqualTo(STORED.subList(0, 3));
    assertThat(journal.count(Backlog.WITH_PAYLOADS)).isEqualTo(3);
    assertThat(journal.known(List.of(AWKWARD, "fingerprint")))
        .isEqualTo(Map.of(AWKWARD, STORED, "fingerprint", STORED));
    assertThat(journal.known(List.of("pruned")).get("pruned").get(0).steps())
        .containsExactly(Samples.COPY.placed(1));
    assertThat(journal.find(Samples.words("GRÜSSE").page(9, 100)))
        .containsExactlyInAnyOrderElementsOf(STORED);
    assertThat(
            journal.find(
                Samples.words()
                    .page(9, 2)
                    .decidedBy(new ScriptLine("a.sieve", 2))
                    .into(List.of(AWKWARD))))
        .containsExactly(STORED.get(6), STORED.get(5));
    assertThat(journal.find(Samples.words().page(9, 100).into(List.of("Other")))).isEmpty();
    assertThat(journal.cursor("INBOX")).contains(Samples.CURSOR);
    assertThat(journal.health())
        .containsExactly(
            new MailboxHealth(
                "INBOX",
                NOW,
                true,
                NOW.plusSeconds(1),
                new Problem(Problem.Severity.FAILED, "", AWKWARD)));
    assertThat(journal.marked(AWKWARD, NOW)).isTrue();
    assertThat(journal.payload("edited").open()).hasContent("Subject: edited\r\n\r\n");
    assertThat(journal.payload("letter").open().readAllBytes()).hasSize(600_000);
  }

  long number(String query) throws SQLException {
    try (Connection connection = Format1States.connect(place)) {
      return new Sql(connection, Dialect.SQLITE).number(query);
    }
  }

  long format() throws SQLException {
    return number("SELECT max(version) FROM sievewatch_format");
  }

  @Test
  void aReaderAnswersFromFormatOneAndGoesOnOnceItIsMigrated() throws Exception {
    try (StateReader reader = States.openReadOnly(place)) {
      assertWhole(mine(reader));
      assertThat(format()).isEqualTo(1);

      States.open(place).close();

      assertThat(format()).isEqualTo(2);
      assertWhole(mine(reader));
    }
  }

  @Test
  void idsGoOnWhereTheyWere() throws Exception {
    try (State state = States.open(place);
        Journal.Writer writer = mine(state).write()) {
      assertWhole(mine(state));
      assertThat(writer.begin(Run.Kind.RUN).id()).isEqualTo(8);
      assertThat(writer.plan(STORED.subList(0, 1), null).get(0).id()).isEqualTo(9);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"an earlier step did not succeed", "the copy that was to stay is not safe"})
  void aStepThatWasBlockedCanBeOpenedAgain(String note) throws Exception {
    try (Connection connection = Format1States.connect(place)) {
      new Sql(connection, Dialect.SQLITE)
          .update(
              "UPDATE entry SET steps = ? WHERE id = 4",
              """
              {"steps":[{"do":"delete","at":{"mailbox":"INBOX","validity":1,"uid":1},\
              "progress":"SKIPPED","note":"%s"}]}"""
                  .formatted(note));
    }
    try (State state = States.open(place)) {
      Entry undo = mine(state).find(HistoryQuery.ALL.withIds(List.of(4L))).get(0);
      assertThat(undo.complete()).isFalse();
      assertThat(undo.reopened().open()).isTrue();
    }
  }

  @Test
  void itIsRefusedWhileAnOlderProcessHoldsALock() throws Exception {
    try (AutoCloseable older = lockAsOlder(RowKeys.account("imap.example.org", "me") + 1)) {
      assertThatThrownBy(() -> States.open(place)).hasMessageContaining("Stop every older daemon");
      assertThat(format()).isEqualTo(1);
    }
    Awaitility.await().ignoreExceptions().untilAsserted(() -> States.open(place).close());
    assertThat(format()).isEqualTo(2);
  }

  /** Migrates, and says how far it is. Past the second argument it waits to be killed. */
  static final class Migrator {
    public static void main(String[] args) {
      States.open(
              args[0],
              (done, total) -> {
                if (done > Long.parseLong(args[1])) {
                  System.out.println("half way");
                  new Semaphore(0).acquireUninterruptibly();
                }
              })
          .close();
    }
  }

  @Test
  void aKillHalfWayLeavesTheOldStateWhole() throws Exception {
    Format1States.grow(place, 5000);
    Process migrator = Jvm.of(List.of(), Migrator.class, place, "2000").start();
    try {
      assertThat(migrator.inputReader(UTF_8).readLine()).isEqualTo("half way");
    } finally {
      migrator.destroyForcibly().waitFor();
    }

    assertThat(format()).isEqualTo(1);
    try (StateReader reader = States.openReadOnly(place)) {
      assertWhole(mine(reader));
    }
    try (State state = States.open(place)) {
      assertWhole(mine(state));
    }
    assertThat(number("SELECT count(*) FROM entries")).isEqualTo(5000);
  }
}
