package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.sievewatch.agent.cli.Main;
import org.sievewatch.agent.testing.Jvm;

/** {@code sievewatch run} in a process of its own, since only that has the log. */
final class DaemonProcess implements AutoCloseable {
  private final Path log;
  private final Process process;

  DaemonProcess(Path config) throws IOException {
    log = Path.of(config + ".log");
    process =
        Jvm.of(List.of("-Xmx96m"), Main.class, "run", "--config", config.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInterval(Duration.ofMillis(50))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(assertion);
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  void awaitLog(String text) {
    eventually(() -> assertThat(log()).contains(text));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
