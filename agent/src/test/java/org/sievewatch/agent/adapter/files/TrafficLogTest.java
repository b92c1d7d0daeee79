package org.sievewatch.agent.adapter.files;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.ports.DailyLimits.Share.OLD_MAIL;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;

class TrafficLogTest {
  private static final long HALF = 1_000_000_000;

  private final TestClock clock = new TestClock(Instant.parse("2026-03-02T10:30:00Z"));
  @TempDir Path folder;

  private Account account(String address) {
    String toml =
        """
        [accounts.t]
        address = "%s"
        script = "unused"
        imap = { host = "127.0.0.1", password = "unused" }
        smtp = { host = "127.0.0.1" }
        """;
    return Configuration.parse(toml.formatted(address), folder).accounts().get(0);
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  @Test
  void eachLoginCountsForADayAndADamagedLineForNothing() throws IOException {
    Account me = account("me@gmail.com");
    TrafficLog log = new TrafficLog(folder, clock);
    log.count(me, HALF, 0);
    Files.writeString(files().get(0), "\0\u00ff -1\n" + "9".repeat(30) + " 1\n77", APPEND);
    log.count(me, 1, 0);
    clock.advance(Duration.ofHours(23));
    log.count(me, HALF - 1, 0);
    assertThat(log.refusal(me, 0, 0, OLD_MAIL)).isEmpty();
    assertThat(log.refusal(me, 1, 0, OLD_MAIL)).isPresent();
    assertThat(log.refusal(account("you@gmail.com"), 1, 0, OLD_MAIL)).isEmpty();

    clock.advance(Duration.ofHours(1));
    assertThat(log.refusal(me, HALF, 0, OLD_MAIL)).isEmpty();
    log.count(me, 1, 0);
    assertThat(files()).as("the first hour's is gone").hasSize(2);
  }

  @Test
  void whatCannotBeWrittenStillCountsInThisProcess() throws IOException {
    TrafficLog log = new TrafficLog(Files.createFile(folder.resolve("a file")), clock);
    log.count(account("me@gmail.com"), 2 * HALF, 0);
    assertThat(log.refusal(account("me@gmail.com"), 1, 0, OLD_MAIL)).isPresent();
  }

  @Test
  void anAccountWithNoLimitLeavesNoFile() throws IOException {
    TrafficLog log = new TrafficLog(folder, clock);
    log.count(account("me@example.org"), 9 * HALF, 9 * HALF);
    assertThat(log.refusal(account("me@example.org"), HALF, HALF, OLD_MAIL)).isEmpty();
    assertThat(files()).isEmpty();
  }
}
