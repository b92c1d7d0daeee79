package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;

/**
 * Sees to it that {@code mime-samples.txt} has every MIME message of these tests, one on a line.
 * The agent's tests put those on a real server, and read them in parts.
 */
final class MimeSamples {
  /** Longer ones are generated, and the agent's test generates its own. */
  private static final int LONGEST = 2000;

  private static final List<String> LISTED = read();

  private MimeSamples() {}

  static void requireListed(String message) {
    if (message.length() <= LONGEST && message.toLowerCase(Locale.ROOT).contains("content-t")) {
      String line = message.replace("\\", "\\\\").replace("\r", "\\r").replace("\n", "\\n");
      if (!LISTED.contains(line)) {
        fail("Add this line to engine/src/test/resources/mime-samples.txt:\n" + line);
      }
    }
  }

  private static List<String> read() {
    try (InputStream in =
        requireNonNull(MimeSamples.class.getResourceAsStream("/mime-samples.txt"))) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
