package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.adapter.state.Samples.MOVE;
import static org.sievewatch.agent.adapter.state.Samples.NOW;
import static org.sievewatch.agent.adapter.state.Samples.entry;

import com.google.gson.JsonParseException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.service.activity.ActivityService;

class SqliteJournalTest extends JournalContract {
  @TempDir Path folder;
  private int places;

  @Override
  String newPlace() {
    return folder.resolve("a b?#%ü" + places++).resolve("state.db").toString();
  }

  @Override
  Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:sqlite:" + Path.of(place).toUri());
  }

  @Test
  void onlyItsOwnerCanReadIt() throws IOException {
    try (Journal.Writer writer = journal.write();
        Stream<Path> files = Files.list(Path.of(place).getParent())) {
      writer.plan(List.of(), Samples.CURSOR);
      assertThat(files)
          .hasSize(4)
          .allSatisfy(
              file ->
                  assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                      .isEqualTo("rw-------"));
    }
  }

  @Test
  void readingLeavesNoTrace() throws IOException {
    state.close();
    byte[] before = Files.readAllBytes(Path.of(place));
    String none = newPlace();
    for (String read : List.of(place, none)) {
      try (StateReader reader = States.openReadOnly(read)) {
        assertThat(mine(reader).all(Backlog.UNSETTLED)).isEmpty();
      }
    }
    assertThat(Path.of(place)).hasBinaryContent(before);
    assertThat(Path.of(place).getParent().toFile().list())
        .containsOnly("state.db", "state.db.lock");
    assertThat(Path.of(none).getParent()).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "emptied", "cut", "foreign"})
  void aFileThatIsNoStateIsNamedAndLeftAsItIs(String kind) throws Exception {
    state.close();
    Path file = Path.of(place);
    switch (kind) {
      case "text" -> Files.writeString(file, "not a database ".repeat(100));
      case "emptied" -> Files.write(file, new byte[0]);
      case "cut" -> Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 10_000));
      default -> execute("DROP TABLE sievewatch_format");
    }
    byte[] before = Files.readAllBytes(file);
    Files.delete(Path.of(place + ".lock"));

    for (Function<String, StateReader> open :
        List.<Function<String, StateReader>>of(States::open, States::openReadOnly)) {
      assertThatThrownBy(() -> open.apply(place))
          .hasMessageContaining(place)
          .isInstanceOfSatisfying(
              Failure.class,
              failure ->
                  assertThat(failure.problem().severity())
                      .isEqualTo(Problem.Severity.MISCONFIGURED));
    }
    assertThat(file).hasBinaryContent(before);
    assertThat(file.getParent().toFile().list()).containsOnly("state.db");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ".lock"})
  void aFileThatIsReplacedWhileInUseEndsAllWrites(String suffix) throws IOException {
    try (Journal.Writer writer = journal.write()) {
      Files.delete(Path.of(place + suffix));
      Files.writeString(Path.of(place + suffix), "another");
      assertThatThrownBy(() -> writer.plan(List.of(), Samples.CURSOR))
          .hasMessageContaining("removed or replaced");
    }
  }

  @Test
  void aBackupTakenWhileInUseOpensAsAState() throws SQLException {
    try (Journal.Writer writer = journal.write()) {
      writer.plan(List.of(), Samples.CURSOR);
      execute("VACUUM INTO '" + folder.resolve("backup.db") + "'");
    }
    try (State restored = States.open(folder.resolve("backup.db").toString())) {
      assertThat(mine(restored).cursor("INBOX")).contains(Samples.CURSOR);
      assertThat(folder.resolve("backup.db-wal")).exists();
    }
  }

  @Test
  void aPayloadThatIsDroppedLeavesNeitherItsTextNorItsRoom() throws IOException {
    try (Journal.Writer writer = journal.write()) {
      writer.keep("p", Samples.content("PRIVATE TEXT\n".repeat(200_000).getBytes(UTF_8)));

      writer.keepOnly(Set.of());

      for (String file : List.of(place, place + "-wal")) {
        assertThat(Files.size(Path.of(file))).isLessThan(1_000_000);
        assertThat(Files.readString(Path.of(file), ISO_8859_1).contains("PRIVATE")).isFalse();
      }
    }
  }

  @Test
  void aLackOfMemoryIsNoDamage() {
    assertThatThrownBy(
            () ->
                JsonIn.decode(
                    "{}",
                    in -> {
                      throw new JsonParseException(new OutOfMemoryError());
                    }))
        .isInstanceOf(OutOfMemoryError.class);
    SqliteFile file = new SqliteFile(Path.of(place));
    assertThatThrownBy(() -> file.failure(new SQLException("Out of memory")))
        .isInstanceOf(OutOfMemoryError.class);
    assertThat(file.failure(new SQLException("too many SQL variables", "", 1)))
        .message()
        .doesNotContain("damaged");
  }

  @Test
  void aFullDiskIsNamedAndTheNextWriteWorks() {
    state.close();
    try (Database database = SqliteDatabase.open(Path.of(place), ProgressListener.NONE);
        Journal.Writer writer = new SqlJournal(database, 2).write()) {
      database.read(2, sql -> sql.number("PRAGMA max_page_count = 1"));
      Content large = Samples.content(new byte[100_000]);
      assertThatThrownBy(() -> writer.keep("p", large)).hasMessageContaining("disk is full");
      writer.keep("p", large);
    }
  }

  @Test
  void theSoonestTimersAreFoundWhateverTheirEntries() {
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      for (int hours : List.of(9, 5, 5, 5, 1)) {
        Step set =
            Step.planned(
                new Operation.SetTimer(
                    0, NOW.plusSeconds(3600L * hours).atOffset(ZoneOffset.UTC), null),
                List.of(0));
        Entry planned = writer.plan(List.of(entry(run, NOW, "a", "s", MOVE, set)), null).get(0);
        writer.record(List.of(planned.ended(Step.Progress.DONE, Note.NONE)), List.of());
      }
    }
    assertThat(ActivityService.soonest(journal.timers(), 2))
        .extracting(Timer::due)
        .containsExactly(NOW.plusSeconds(3600), NOW.plusSeconds(5 * 3600));
    assertThat(ActivityService.soonest(journal.timers(), 6)).hasSize(5);
  }
}
