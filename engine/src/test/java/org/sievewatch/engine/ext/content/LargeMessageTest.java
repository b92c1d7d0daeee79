package org.sievewatch.engine.ext.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.testing.Sieve;

/** Filters and edits 140 MB of text in a JVM whose heap could not hold a quarter of it. */
@Tag("long")
class LargeMessageTest {
  private static final String SCRIPT =
      """
      if body :text :contains 'needle' { fileinto 'text'; }
      if body :raw :matches '*x*needle*' { fileinto 'raw'; }
      foreverypart { extracttext :first 3 'start'; }
      addheader 'X-Start' '${start}';
      enclose 'large';
      keep;
      """;

  @ParameterizedTest
  @CsvSource({
    "text/plain, 8bit, 'some wörds and a line end\n'",
    "text/html, 8bit, 'one text node &amp; no line end '",
    "text/plain, quoted-printable, '        '"
  })
  void aMessageLargerThanTheHeapIsFiltered(
      String type, String encoding, String unit, @TempDir Path folder) throws Exception {
    Path file = folder.resolve("large.eml");
    byte[] block = unit.repeat(100_000 / unit.length()).getBytes(UTF_8);
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(
          ("Content-Type: " + type + "\nContent-Transfer-Encoding: " + encoding + "\n\nx")
              .getBytes(UTF_8));
      for (int i = 0; i < 1400; i++) {
        out.write(block);
      }
      out.write("needle\n".getBytes(UTF_8));
    }
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process run =
        new ProcessBuilder(
                java,
                "-Xmx32m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                LargeMessageTest.class.getName(),
                file.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(run.getInputStream().readAllBytes(), UTF_8))
        .endsWith("fileinto text; fileinto raw; keep, stored whole");
    assertThat(run.waitFor()).isZero();
  }

  public static void main(String[] arguments) throws IOException {
    Outcome outcome = Scripts.run(SCRIPT, Message.of(Path.of(arguments[0])));
    System.out.print(Sieve.spell(outcome));
    Message edited = ((Action.Keep) outcome.actions().get(2)).edited();
    try (InputStream in = edited.open()) {
      long stored = in.transferTo(OutputStream.nullOutputStream());
      System.out.print(
          stored == edited.size() && stored > edited.original().size()
              ? ", stored whole"
              : ", stored " + stored);
    }
  }
}
