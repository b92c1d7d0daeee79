package org.sievewatch.agent.filter.pass;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Settings;

/**
 * A server that hangs up on one message, as Dovecot does on a damaged one, holds no other mail
 * back.
 */
class HangUpTest {
  private static final String FILE_ALL = "require \"fileinto\"; fileinto \"Done\";";

  @TempDir Path folder;
  private final TestClock clock = new TestClock(Instant.parse("2026-03-01T12:00:00Z"));
  private final ScriptedImap server = new ScriptedImap(clock, List.of());

  @AfterEach
  void stop() {
    server.close();
  }

  private PassReport pass(String script) throws IOException {
    return pass(script, List.of("INBOX"));
  }

  private PassReport pass(String script, List<String> mailboxes) throws IOException {
    Settings settings =
        Configuration.parse(
            Files.readString(Accounts.write(folder, server, script, "first_run = 'all'")), folder);
    try (Wiring wiring =
            new Wiring(
                settings,
                States.open(settings.state()),
                new ProcessContext(Map.of(), clock, clock::advance, BatchSizes.DEFAULT));
        FilterSession session = wiring.filter(settings.accounts().get(0)).newSession()) {
      PassReport report = session.filterNew(mailboxes, PassListener.NONE);
      report.acknowledge();
      return report;
    }
  }

  private void hangUpOn(long uid, String item) {
    server
        .faults()
        .always(
            command ->
                command.line().startsWith("UID FETCH")
                    && command.line().contains(item)
                    && covers(command.line().split(" ")[2], uid),
            Fault.bye("FETCH failed"));
  }

  private static boolean covers(String set, long uid) {
    return Stream.of(set.split(","))
        .map(range -> range.split(":"))
        .anyMatch(
            ends -> Long.parseLong(ends[0]) <= uid && uid <= Long.parseLong(ends[ends.length - 1]));
  }

  @ParameterizedTest
  @ValueSource(strings = {"HEADER", "PEEK[]"})
  void aMessageThatCannotBeFetchedIsSetAsideUntilItCan(String item) throws IOException {
    String script =
        "require ['fileinto', 'body']; if body :raw :contains '' { fileinto 'Done'; }"
            .replace('\'', '"');
    IntStream.rangeClosed(1, 9).forEach(number -> server.account().deliver("m" + number));
    hangUpOn(4, item);
    assertThat(pass(script).problems())
        .singleElement()
        .satisfies(problem -> assertThat(problem.text()).contains("UID 4", "set aside"));
    assertThat(server.account().subjects("INBOX")).containsExactly("m4");
    server.faults().clear();
    assertThat(pass(script).problems()).isEmpty();
    assertThat(server.account().subjects("Done")).hasSize(9);
  }

  @Test
  void severalDamagedMessagesHoldNoOthersBack() throws IOException {
    IntStream.rangeClosed(1, 300).forEach(number -> server.account().deliver("m" + number));
    List.of(7L, 160L, 290L).forEach(uid -> hangUpOn(uid, "HEADER"));
    assertThat(pass(FILE_ALL).workLeft()).isTrue();
    assertThat(server.account().subjects("INBOX")).containsExactly("m7", "m160", "m290");
  }

  @Test
  void aPassEndsAndFilesThoughEveryStatusIsCut() throws IOException {
    server.account().create("Done");
    server.account().deliver("m");
    server.faults().always("STATUS", Fault.CUT_BEFORE);
    pass(FILE_ALL);
    assertThat(server.connections()).isLessThan(10);
    server.faults().clear();
    assertThat(pass(FILE_ALL).problems()).isEmpty();
    assertThat(server.account().contents()).containsExactly("Done: m");
  }

  @Test
  void aCopyThatIsAlwaysCutHoldsNoOtherMessageOfItsBatchBack() throws IOException {
    server.faults().always("UID COPY", Fault.CUT_BEFORE);
    Stream.of("bad", "good").forEach(server.account()::deliver);
    String script =
        "require ['fileinto', 'copy']; if header :is 'Subject' 'bad' { fileinto :copy 'Bad'; } else { fileinto 'Done'; }"
            .replace('\'', '"');
    assertThat(pass(script).workLeft()).isTrue();
    assertThat(server.account().contents()).containsExactly("Done: good", "INBOX: bad");
  }

  @Test
  void aFolderThatCannotBeOpenedHoldsNoOtherBack() throws IOException {
    server.account().create("Broken");
    server.account().deliver("m");
    server
        .faults()
        .always(command -> command.line().matches("SELECT .?Broken.*"), Fault.CUT_BEFORE);
    assertThat(pass(FILE_ALL, List.of("Broken", "INBOX")).workLeft()).isTrue();
    assertThat(server.account().contents()).containsExactly("Done: m");
  }

  @Test
  void aStepThatNeverGetsAnAnswerIsGivenUpAfterThreeDays() throws IOException {
    String script =
        "require 'fileinto'; if header :is 'Subject' 'bad' { fileinto 'Bad'; } else { fileinto 'Done'; }"
            .replace('\'', '"');
    server
        .faults()
        .always(
            command -> command.line().startsWith("UID MOVE") && command.line().contains("Bad"),
            Fault.CUT_BEFORE);
    server.account().deliver("bad");
    assertThat(pass(script).workLeft()).isTrue();
    server.account().deliver("good");
    assertThat(pass(script).workLeft()).isTrue();
    assertThat(server.account().subjects("Done")).containsExactly("good");
    clock.advance(Duration.ofDays(4));
    assertThat(pass(script).problems())
        .anyMatch(problem -> problem.text().contains("given up after three days"));
    assertThat(pass(script).problems()).isEmpty();
    assertThat(server.account().subjects("INBOX")).containsExactly("bad");
  }
}
