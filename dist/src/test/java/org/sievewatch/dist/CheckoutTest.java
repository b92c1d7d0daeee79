package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * When the launcher builds, and what it starts. Stand-ins for Maven and Java report their calls.
 */
@DisabledOnOs(OS.WINDOWS)
class CheckoutTest {
  private static final String MAVEN =
      """
      #!/bin/sh
      echo build >>"$SCRATCH/builds"
      echo "Maven's own output"
      cat >/dev/null
      while [ -f "$SCRATCH/hold" ]; do sleep 0.1; done
      [ ! -f "$SCRATCH/broken" ] || exit 1
      mkdir -p app/target/lib
      ls app/src/main >app/target/sievewatch-app.jar
      : >app/target/lib/library.jar
      """;
  private static final String JAVA =
      """
      #!/bin/sh
      for word; do echo "$word"; done
      while [ -n "$DAEMON" ] && [ -f "$DAEMON" ]; do sleep 0.1; done
      """;

  @TempDir Path scratch;
  private Path checkout;
  private Path launcher;
  private final Map<String, String> env = new HashMap<>();

  @BeforeEach
  void layOut() throws IOException {
    checkout = scratch.resolve("my checkout");
    for (String file : List.of("bin/sievewatch", "dist/checkout.sh")) {
      program(checkout.resolve(file), Files.readString(Path.of("..", file)));
    }
    for (String file : List.of("pom.xml", "app/src/main/A.java", "app/src/main/B.java")) {
      program(checkout.resolve(file), "");
    }
    program(scratch.resolve("tools/bin/mvn"), MAVEN);
    program(scratch.resolve("tools/bin/java"), JAVA);
    launcher = checkout.resolve("bin/sievewatch");
    env.put("PATH", scratch.resolve("tools/bin") + ":" + System.getenv("PATH"));
    env.put("JAVA_HOME", scratch.resolve("tools").toString());
    env.put("SCRATCH", scratch.toString());
    env.put("SIEVEWATCH_NO_ARCHIVE", "1");
  }

  @Test
  void buildsOnceWithItsOutputOnStandardError() throws Exception {
    Launch first = Launch.run(scratch, env, launcher, "why", "two words", "*");
    Launch second = Launch.run(scratch, env, launcher, "why", "two words", "*");

    assertThat(first.err()).contains("Maven's own output");
    assertThat(first.out()).endsWith("Main\nwhy\ntwo words\n*\n").doesNotContain("Maven");
    assertThat(second).isEqualTo(new Launch(0, first.out(), ""));
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void worksThroughAChainOfLinks() throws Exception {
    Files.createSymbolicLink(
        scratch.resolve("tools/bin/one"), Path.of("../../my checkout/bin/sievewatch"));
    Path link = Files.createSymbolicLink(scratch.resolve("two"), scratch.resolve("tools/bin/one"));

    assertThat(jar(Launch.run(scratch, env, link))).hasContent("A.java\nB.java");
  }

  @Test
  void aDeletedFileMakesItStale() throws Exception {
    Launch.run(scratch, env, launcher);
    Files.delete(checkout.resolve("app/src/main/B.java"));

    assertThat(jar(Launch.run(scratch, env, launcher))).hasContent("A.java");
  }

  @Test
  void aFailedBuildStartsNothingAndIsTriedAgain() throws Exception {
    Path broken = Files.createFile(scratch.resolve("broken"));
    Launch failed = Launch.run(scratch, env, launcher);
    Files.delete(broken);

    assertThat(failed.code()).isEqualTo(2);
    assertThat(failed.out()).isEmpty();
    assertThat(failed.err()).contains("the build failed");
    assertThat(jar(Launch.run(scratch, env, launcher))).exists();
  }

  @Test
  void twoAtOnceShareOneBuild() throws Exception {
    Path hold = Files.createFile(scratch.resolve("hold"));
    Launch.Started first = Launch.start(scratch, env, launcher);
    await().until(() -> Files.exists(scratch.resolve("builds")));
    Launch.Started second = Launch.start(scratch, env, launcher);
    await().until(() -> Files.readString(second.err()).contains("waiting for process"));
    Files.delete(hold);

    assertThat(jar(first.finish())).isEqualTo(jar(second.finish()));
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void aBuildKeepsItsLockWhenOnlyItsLauncherIsKilled() throws Exception {
    Path hold = Files.createFile(scratch.resolve("hold"));
    Launch.Started first = Launch.start(scratch, env, launcher);
    await().until(() -> Files.exists(scratch.resolve("builds")));
    first.process().destroyForcibly().waitFor();
    Launch.Started second = Launch.start(scratch, env, launcher);
    await().until(() -> Files.readString(second.err()).contains("waiting for process"));
    Files.delete(hold);

    assertThat(jar(second.finish())).exists();
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void theLockOfADeadBuildIsTakenOver() throws Exception {
    Launch.Started dead = Launch.start(scratch, env, "true");
    dead.finish();
    Path builds = Files.createDirectories(checkout.resolve("target/launcher"));
    Files.createSymbolicLink(builds.resolve("lock"), Path.of(Long.toString(dead.process().pid())));

    assertThat(jar(Launch.run(scratch, env, launcher))).exists();
  }

  @Test
  void aDaemonKeepsItsJarsWhileUnusedOnesGo() throws Exception {
    Path alive = Files.createFile(scratch.resolve("alive"));
    Map<String, String> daemonEnv = new HashMap<>(env);
    daemonEnv.put("DAEMON", alive.toString());
    Launch.Started daemon = Launch.start(scratch, daemonEnv, launcher);
    await().until(() -> Files.readString(daemon.out()).contains("Main"));
    List<Path> jars = new ArrayList<>();
    for (String added : List.of("C.java", "D.java", "E.java")) {
      program(checkout.resolve("app/src/main/" + added), "");
      jars.add(jar(Launch.run(scratch, env, launcher)));
    }
    Files.delete(alive);

    assertThat(jar(daemon.finish())).hasContent("A.java\nB.java");
    assertThat(jars).map(Files::exists).containsExactly(false, true, true);
  }

  @Test
  void aWrongJavaHomeIsNamed() throws Exception {
    env.put("JAVA_HOME", scratch.toString());

    Launch result = Launch.run(scratch, env, launcher);

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("JAVA_HOME is " + scratch);
  }

  private int builds() throws IOException {
    return Files.readAllLines(scratch.resolve("builds")).size();
  }

  private static Path jar(Launch started) {
    List<String> words = started.out().lines().toList();
    assertThat(words).as(started.err()).contains("-cp");
    return Path.of(words.get(words.indexOf("-cp") + 1)).resolveSibling("sievewatch-app.jar");
  }

  private static void program(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }
}
