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
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;
import org.sievewatch.engine.action.Mark;

/**
 * Every later version must open the state that version 1.0 wrote. If this fails, add a migration;
 * never write the file anew.
 */
class StoredFormatTest {
  private static final List<String> PROGRESS =
      List.of("PLANNED", "WAITING", "SENDING", "DONE", "SKIPPED", "FAILED", "IN_DOUBT");
  private static final List<String> RUNS = List.of("RUN", "APPLY", "SWEEP", "UNDO");
  private static final List<String> DECISIONS = List.of("FILTERED", "ERROR", "LEFT_ALONE", "UNDO");

  private static Entry entry(int index) {
    Run run = new Run(index + 1L, Run.Kind.valueOf(RUNS.get(index % 4)));
    return Samples.full(
            run,
            Decision.Kind.valueOf(DECISIONS.get(index % 4)),
            Step.Progress.valueOf(PROGRESS.get(index)))
        .withId(index + 1L);
  }

  /** How the file was made. */
  public static void main(String[] place) {
    try (State state = States.open(place[0]);
        Journal.Writer writer = mine(state).write()) {
      for (int i = 0; i < PROGRESS.size(); i++) {
        writer.begin(entry(i).run().kind());
        writer.plan(List.of(entry(i)), Samples.CURSOR);
      }
      writer.plan(
          List.of(
              Samples.entry(
                  new Run(1, Run.Kind.RUN),
                  Instant.EPOCH,
                  "pruned",
                  "gone",
                  Samples.COPY.placed(1))),
          null);
      writer.record(List.of(), List.of(new Mark(AWKWARD, NOW.plusSeconds(60))));
      writer.keep("edited", Samples.content("Subject: edited\r\n\r\n".getBytes(UTF_8)));
      writer.keep("letter", Samples.content(new byte[600_000]));
      writer.passed("INBOX", null, NOW, true, null);
      writer.passed("INBOX", null, NOW.plusSeconds(1), false, AWKWARD);
      writer.prune(NOW.minusSeconds(60), NOW);
    }
  }

  @Test
  void formatOneStillOpens(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("state.db");
    try (InputStream stored =
        new GZIPInputStream(getClass().getResourceAsStream("format-1.db.gz"))) {
      Files.copy(stored, file);
    }
    List<Entry> all =
        IntStream.range(0, PROGRESS.size()).mapToObj(StoredFormatTest::entry).toList();

    try (State state = States.open(file.toString());
        Journal.Writer writer = mine(state).write()) {
      Journal journal = mine(state);
      assertThat(journal.unsettled()).isEqualTo(all.subList(0, 3));
      assertThat(journal.known(List.of(AWKWARD, "fingerprint")))
          .isEqualTo(Map.of(AWKWARD, all, "fingerprint", all));
      assertThat(journal.known(List.of("pruned")).get("pruned").get(0).steps())
          .containsExactly(Samples.COPY.placed(1));
      assertThat(journal.find(Samples.words("GRÜSSE"))).containsExactlyInAnyOrderElementsOf(all);
      assertThat(journal.cursor("INBOX")).contains(Samples.CURSOR);
      assertThat(journal.health())
          .containsExactly(new MailboxHealth("INBOX", NOW, true, NOW.plusSeconds(1), AWKWARD));
      assertThat(journal.marked(AWKWARD, NOW)).isTrue();
      assertThat(journal.payload("edited").open()).hasContent("Subject: edited\r\n\r\n");
      assertThat(journal.payload("letter").open().readAllBytes()).hasSize(600_000);
      assertThat(writer.begin(Run.Kind.RUN).id()).isEqualTo(8);
      assertThat(writer.plan(all.subList(0, 1), null).get(0).id()).isEqualTo(9);
    }
  }
}
