package org.sievewatch.agent.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** A test whose program is missing is skipped on a user's machine, and fails in CI. */
public final class Needs {
  private Needs() {}

  public static void that(boolean present, String what) {
    if (!present && System.getenv("CI") != null) {
      throw new AssertionError("CI must have " + what);
    }
    Assumptions.assumeTrue(present, "needs " + what);
  }

  /** The program, from PATH or the system's own folders. */
  public static Path program(String name) {
    String folders = System.getenv("PATH") + java.io.File.pathSeparator + "/usr/sbin";
    Optional<Path> found =
        Stream.of(folders.split(java.io.File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    that(found.isPresent(), name);
    return found.orElseThrow();
  }
}
