package org.sievewatch.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.config.Schedule;

class QuartzSchedulesTest {
  @Test
  @org.junit.jupiter.api.Tag("long")
  void eachTimeIsDueOnceAcrossNodesEvenWhereTwoExpressionsNameIt() throws Exception {
    String url = Postgres.shared().newDatabase();
    Schedule twice = new Schedule("every second", List.of("* * * * * ?", "* * * ? * *"));
    AtomicInteger fired = new AtomicInteger();
    List<QuartzSchedules.ScheduledTask> tasks =
        List.of(new QuartzSchedules.ScheduledTask("sweep", twice, fired::incrementAndGet));
    long began = Instant.now().getEpochSecond();

    try (State a = States.open(url);
        State b = States.open(url)) {
      QuartzSchedules first = QuartzSchedules.start(tasks, ZoneOffset.UTC, a);
      QuartzSchedules second = QuartzSchedules.start(tasks, ZoneOffset.UTC, b);
      try (first;
          second) {
        Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> fired.get() >= 5);
      }
    }
    assertThat(fired.get()).isLessThanOrEqualTo((int) (Instant.now().getEpochSecond() - began + 1));
  }

  @Test
  void aScheduleThatIsOverKeepsNoOtherFromRunning(@TempDir Path folder) {
    AtomicInteger fired = new AtomicInteger();
    QuartzSchedules.ScheduledTask over =
        new QuartzSchedules.ScheduledTask(
            "over", new Schedule("2001", List.of("0 0 0 1 1 ? 2001")), () -> {});
    QuartzSchedules.ScheduledTask due =
        new QuartzSchedules.ScheduledTask(
            "due", Schedule.parse("* * * * * ?"), fired::incrementAndGet);
    try (State state = States.open(folder.resolve("state.db").toString())) {
      QuartzSchedules.start(List.of(over), ZoneOffset.UTC, state).close();
      QuartzSchedules both = QuartzSchedules.start(List.of(over, due), ZoneOffset.UTC, state);
      try (both) {
        Awaitility.await().until(() -> fired.get() > 0);
      }
    }
  }
}
