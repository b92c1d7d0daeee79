package org.sievewatch.engine.compile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.testing.Sieve;

/** A script within the limits that the heap cannot hold is refused, and the process goes on. */
class SmallHeapTest {
  @ParameterizedTest
  @CsvSource({
    "-Xmx128m, []",
    "-Xmx24m, [1:1: Java has too little memory to compile this script; give it more"
  })
  void aScriptAtTheLimitCompilesOrIsRefused(String heap, String report) throws Exception {
    Process run =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                heap,
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(run.getInputStream().readAllBytes(), UTF_8))
        .contains(report)
        .endsWith("discard");
    assertThat(run.waitFor()).isZero();
  }

  public static void main(String[] arguments) {
    List<String> report = Sieve.diagnostics("keep;\n".repeat(Limits.SCRIPT_SIZE / 6));
    System.out.print(report + Sieve.spell(Sieve.run("discard;")));
  }
}
