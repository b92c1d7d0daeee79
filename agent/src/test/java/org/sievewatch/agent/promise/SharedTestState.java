package org.sievewatch.agent.promise;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.ports.State;

/** One real SQLite state for a test class. Each account in it is a test's own, by its user name. */
public final class SharedTestState implements BeforeAllCallback, AfterAllCallback {
  /**
   * A simulated crash loses nothing that was written, so waiting for a disk would prove nothing.
   */
  private static final Path MEMORY = Path.of("/dev/shm");

  private final AtomicInteger users = new AtomicInteger();
  private Path folder;
  private State state;

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    folder =
        Files.isWritable(MEMORY)
            ? Files.createTempDirectory(MEMORY, "sievewatch")
            : Files.createTempDirectory("sievewatch");
    state = States.open(folder.resolve("state.db").toString());
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    state.close();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  Path folder() {
    return folder;
  }

  State state() {
    return state;
  }

  String newUser() {
    return "user" + users.incrementAndGet();
  }
}
