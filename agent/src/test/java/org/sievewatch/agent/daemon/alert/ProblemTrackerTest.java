package org.sievewatch.agent.daemon.alert;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.config.Configuration;

@org.junit.jupiter.api.condition.DisabledOnOs(org.junit.jupiter.api.condition.OS.WINDOWS)
class ProblemTrackerTest {
  private static final Problem LOGIN = new Problem(Problem.Severity.DEFERRED, "login", "refused");
  private static final Problem QUOTA = new Problem(Problem.Severity.DEFERRED, "quota", "full");

  @TempDir Path folder;
  private final TestClock clock = new TestClock(Instant.parse("2026-03-01T12:00:00Z"));
  private State state;

  @BeforeEach
  void open() {
    state = States.open(folder.resolve("state.db").toString());
  }

  @AfterEach
  void close() {
    state.close();
  }

  private ProblemTracker newRun(String command, String... sources) {
    return ProblemTracker.remembered(
        hook(command), clock, state.journal("h", "u"), "watch", List.of(sources));
  }

  @Test
  void aFaultOfTheStateIsRememberedOutsideIt() throws IOException {
    Supplier<ProblemTracker> run =
        () -> ProblemTracker.ofState(hook("cat >> told"), clock, List.of("a"));
    run.get().alert(QUOTA);
    run.get().alert(QUOTA);
    assertThat(told()).hasSize(1);
    run.get().report("a", List.of(), true);
    run.get().alert(QUOTA);
    assertThat(told()).hasSize(2);
  }

  @Test
  void whatIsOnlyMentionedStandsWithoutAnAlertUntilItIsReported() throws IOException {
    ProblemTracker trackers = newRun("cat >> told", "a");
    trackers.mention("a", LOGIN);
    assertThat(trackers.any()).isTrue();
    assertThat(folder.resolve("told")).doesNotExist();
    trackers.report("a", List.of(LOGIN), false);
    assertThat(told()).containsExactly("refused");
  }

  private OnErrorCommand hook(String command) {
    String toml =
        """
        on_error = '%s'
        [accounts.t]
        address = 't@example.org'
        script = 'f.sieve'
        imap = { host = '127.0.0.1', security = 'none', password = 'x' }
        """
            .formatted(command);
    return new OnErrorCommand(
        Configuration.parse(toml, folder),
        Map.of("XDG_STATE_HOME", folder.toString(), "HOME", folder.toString()),
        clock,
        Runnable::run);
  }

  private List<String> told() throws IOException {
    return Files.readAllLines(folder.resolve("told"));
  }

  @Test
  void aCauseIsToldOnceAcrossRunsAndAgainAfterItHasEnded() throws IOException {
    newRun("cat >> told", "a").report("a", List.of(QUOTA), true);
    newRun("cat >> told", "a").report("a", List.of(LOGIN), false);
    newRun("cat >> told", "a").report("a", List.of(QUOTA), true);
    assertThat(told())
        .as("a failed login says nothing of the quota")
        .containsExactly("full", "refused");

    newRun("cat >> told", "a").report("a", List.of(), true);
    newRun("cat >> told", "a").report("a", List.of(LOGIN, QUOTA), true);
    assertThat(told()).containsExactly("full", "refused", "refused", "full");
  }

  @Test
  void aCauseStandsWhileAnyMailboxHasItOrIsYetToBeHeard() throws IOException {
    newRun("cat >> told", "a", "b").report("b", List.of(QUOTA), true);
    ProblemTracker trackers = newRun("cat >> told", "a", "b");
    trackers.report("a", List.of(), true);
    trackers.report("b", List.of(QUOTA), true);
    trackers.report("a", List.of(QUOTA), true);
    trackers.report("b", List.of(), true);
    trackers.report("a", List.of(QUOTA), true);
    assertThat(told()).containsExactly("full");
  }

  @Test
  void aCommandThatFailsIsTriedAgainLater() throws IOException {
    ProblemTracker trackers = newRun("cat >> told; exit 1", "a");
    trackers.report("a", List.of(QUOTA), true);
    trackers.report("a", List.of(QUOTA), true);
    assertThat(told()).hasSize(1);
    clock.advance(Duration.ofMinutes(15));
    trackers.report("a", List.of(QUOTA), true);
    assertThat(told()).hasSize(2);
  }

  @Test
  void aSendersTextStaysTextAndANoticeIsNoAlert() throws IOException {
    newRun("cat >> told", "a")
        .report(
            "a",
            List.of(
                new Problem(Problem.Severity.NOTICE, "n", "first run"),
                new Problem(Problem.Severity.FAILED, "s", "$(echo no) \u001b[2J")),
            true);
    assertThat(told()).containsExactly("$(echo no) \uFFFD[2J");
  }
}
