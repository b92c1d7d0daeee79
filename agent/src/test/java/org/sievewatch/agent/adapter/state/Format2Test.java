package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.adapter.state.JournalContract.mine;
import static org.sievewatch.agent.adapter.state.Samples.AWKWARD;
import static org.sievewatch.agent.adapter.state.Samples.NOW;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.testing.Postgres;

/** A state in format 2 opens whole, on any database. If this fails, add a migration. */
class Format2Test {
  private static Format2Content content;
  private static List<Entry> stored;

  @TempDir Path folder;

  @BeforeAll
  static void readKinds() throws IOException {
    content = new Format2Content(StoredKinds.read("format-2.kinds"));
    stored =
        Stream.concat(content.withEveryStep().stream(), content.withEveryNote().stream()).toList();
  }

  @Test
  void theFixturesHoldEveryKindThatThisBuildStores() {
    assertThat(content.kinds().lines())
        .as("a new kind is a new format, since an earlier release cannot read it")
        .containsExactlyInAnyOrderElementsOf(StoredKinds.ofThisBuild().lines());
    assertThat(stored.get(0).steps())
        .map(step -> step.operation().kind())
        .containsAll(content.kinds().of(Operation.Kind.class));
  }

  @ParameterizedTest
  @EnumSource(Dialect.class)
  void itOpensWholeAndWorkGoesOn(Dialect dialect) throws Exception {
    String place = restore(dialect);
    assertNoTableIsEmpty(place, dialect);
    try (StateReader reader = States.openReadOnly(place)) {
      assertWhole(reader);
    }
    try (State state = States.open(place)) {
      assertWhole(state);
      try (Journal.Writer writer = mine(state).write()) {
        // The pruned account has had one run and one entry.
        assertThat(writer.begin(Run.Kind.RUN).id()).isEqualTo(stored.size() + 2);
        assertThat(writer.plan(stored.subList(0, 1), null).get(0).id())
            .isEqualTo(stored.size() + 2);
      }
    }
  }

  private static void assertWhole(StateReader state) throws IOException {
    JournalReader journal = mine(state);
    List<Entry> steps = content.withEveryStep();
    assertThat(journal.known(List.of(AWKWARD, "fingerprint", "noted")))
        .isEqualTo(Map.of(AWKWARD, steps, "fingerprint", steps, "noted", content.withEveryNote()));
    for (Backlog backlog : Backlog.values()) {
      assertThat(journal.all(backlog))
          .as("%s", backlog)
          .isNotEmpty()
          .isEqualTo(stored.stream().filter(backlog::holds).toList());
    }
    HistoryQuery query =
        Samples.words("GRÜSSE").decidedBy(new ScriptLine("a.sieve", 2)).into(List.of(AWKWARD));
    assertThat(journal.find(query.page(100, 100))).containsExactlyInAnyOrderElementsOf(steps);
    assertThat(journal.incoming("host user", List.of("print")).get("print")).hasSameSizeAs(steps);
    assertThat(journal.lastChangingRun()).isPresent();
    assertTimers(journal, steps);

    assertThat(journal.lists().members("blocked")).hasSameElementsAs(content.members());
    assertThat(journal.cursors("Folder")).hasSameElementsAs(content.cursors());
    assertThat(journal.health()).hasSameElementsAs(content.health());
    assertThat(journal.property("property")).contains(AWKWARD);
    assertThat(journal.marked(AWKWARD, NOW)).isTrue();
    assertThat(journal.marked(AWKWARD, NOW.plusSeconds(61))).isFalse();
    for (String key : Format2Content.PAYLOADS) {
      assertThat(journal.payload(key).open()).hasBinaryContent(Format2Content.payload(key));
    }

    JournalReader pruned = state.journal("imap.example.org", "pruned");
    assertThat(pruned.find(HistoryQuery.ALL.page(100, 100))).isEmpty();
    assertThat(pruned.known(List.of("pruned")).get("pruned").get(0).steps())
        .containsExactly(Samples.COPY.placed(1));
  }

  /** The timer of an open step is kept, and only that of a step that is done can be due. */
  private static void assertTimers(JournalReader journal, List<Entry> entries) {
    List<Timer> all = entries.stream().flatMap(entry -> Timer.setBy(entry).stream()).toList();
    assertThat(journal.timers().of(entries))
        .hasSize(8)
        .isEqualTo(all.stream().filter(timer -> step(timer).open() || step(timer).done()).toList());
    assertThat(journal.timers().due(NOW.minusSeconds(1), 0, 100)).isEmpty();
    assertThat(journal.timers().due(NOW.plusSeconds(1), 0, 100))
        .hasSize(2)
        .isEqualTo(all.stream().filter(timer -> step(timer).done()).toList());
  }

  private static Step step(Timer timer) {
    return timer.entry().steps().get(timer.index());
  }

  /** Quartz's tables are left out: it fills them from the configuration. */
  private static void assertNoTableIsEmpty(String place, Dialect dialect) throws SQLException {
    try (Connection connection = Format1States.connect(place)) {
      Sql sql = new Sql(connection, dialect);
      List<String> tables =
          sql.list(
              dialect == Dialect.SQLITE
                  ? "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
                  : "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename NOT LIKE 'qrtz%'",
              row -> row.getString(1));
      assertThat(tables).contains("entries", "timer");
      for (String table : tables) {
        assertThat(sql.number("SELECT count(*) FROM " + table)).as(table).isPositive();
      }
    }
  }

  private String restore(Dialect dialect) throws IOException, SQLException {
    if (dialect == Dialect.SQLITE) {
      return Files.write(folder.resolve("state.db"), unzip("format-2.db.gz")).toString();
    }
    String url = Postgres.shared().newDatabase();
    try (Connection connection = Format1States.connect(url);
        Statement plain = connection.createStatement()) {
      plain.execute(new String(unzip("format-2.sql.gz"), UTF_8));
    }
    return url;
  }

  private static byte[] unzip(String name) throws IOException {
    try (InputStream in = new GZIPInputStream(Format2Test.class.getResourceAsStream(name))) {
      return in.readAllBytes();
    }
  }
}
