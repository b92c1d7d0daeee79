package org.sievewatch.agent.adapter.programs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.testing.OutletFixtures.content;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Programs.Call;
import org.sievewatch.agent.ports.Programs.Ending;
import org.sievewatch.agent.ports.Programs.Result;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.OutletFixtures;

@DisabledOnOs(OS.WINDOWS)
class ProgramRunnerTest {
  private static final String LARGE = "0123456789abcde\n".repeat(1 << 16);
  private static final Map<String, String> ENV =
      Map.of("PATH", "/usr/bin:/bin", "HOME", "/home/me", "PASSWORD", "hunter2");

  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private String timeout = "60s";
  @TempDir Path folder;

  private ProgramRunner runner(String program) {
    return new ProgramRunner(
        OutletFixtures.account(
            folder,
            "programs.p = { command = ['%s'], timeout = '%s' }".formatted(program, timeout)),
        ENV);
  }

  private ProgramRunner script(String text) throws IOException {
    assertThat(Files.writeString(folder.resolve("p.sh"), text).toFile().setExecutable(true))
        .isTrue();
    return runner("./p.sh");
  }

  private static Call call(Content input, String... arguments) {
    return new Call("p", List.of(arguments), "ann@example.org\0", "me@example.org", input);
  }

  private Result run(String body, Content input, String... arguments) throws IOException {
    return script("#!/bin/sh\n" + body + "\n").run(call(input, arguments), output, 2 << 20);
  }

  private void assertGone(String pidFile) throws IOException {
    Path stat = Path.of("/proc", Files.readString(folder.resolve(pidFile)).strip(), "stat");
    try {
      assertThat(Files.readString(stat)).containsPattern("\\) [ZX] ");
    } catch (IOException reaped) {
      assertThat(stat).doesNotExist();
    }
  }

  @Test
  void inputAndOutputFlowTogether() throws IOException {
    Result result = run("cat; printf 'one\\ntwo\\033\\n' >&2; exit 75", content(LARGE));

    assertThat(result).isEqualTo(new Result(Ending.EXITED, 75, "", "one two\uFFFD"));
    assertThat(output.toString(UTF_8)).isEqualTo(LARGE);
  }

  @Test
  void noShellReadsTheArguments() throws IOException {
    run("printf '%s|' \"$@\"; cat", null, "a; echo $(id) 'b'", "", "--help", "*");
    assertThat(output.toString(UTF_8)).isEqualTo("a; echo $(id) 'b'||--help|*|");
  }

  @Test
  void theEnvironmentHoldsNothingElse() throws IOException {
    runner("env").run(call(null), output, 4096);

    // What stands for the NUL depends on the locale.
    assertThat(output.toString(UTF_8).replace('\uFFFD', '?').lines())
        .containsExactlyInAnyOrder(
            "PATH=/usr/bin:/bin",
            "HOME=/home/me",
            "LANG=C.UTF-8",
            "USER=me@example.org",
            "HOST=127.0.0.1",
            "SENDER=ann@example.org?",
            "RECIPIENT=me@example.org",
            "ORIG_RECIPIENT=me@example.org");
  }

  @Test
  void anArgumentArrivesWholeOrTheProgramDoesNotStart() throws IOException {
    Result result = run("printf %s \"$1\"", null, "Grüße 😀");

    if (System.getProperty("sun.jnu.encoding").equals("UTF-8")) {
      assertThat(output.toString(UTF_8)).isEqualTo("Grüße 😀");
    } else {
      assertThat(result.cause()).contains("LC_ALL=C.UTF-8");
    }
    assertThat(run("true", null, "a\0b").ending()).isEqualTo(Ending.NOT_STARTED);
  }

  @Test
  void aProgramNeedNotReadItsInput() throws IOException {
    assertThat(run("echo done", content(LARGE)).code()).isZero();
    assertThat(run("exec <&-; echo again", content(LARGE)).code()).isZero();
    assertThat(output.toString(UTF_8)).isEqualTo("done\nagain\n");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void pastItsTimeItIsEndedWithAllThatItStarted() throws IOException {
    timeout = "1s";

    Result result =
        run(
            "(sleep 600 & echo $! >orphan); sleep 600 & echo $! >child; echo busy >&2; wait",
            content(LARGE));

    assertThat(result).isEqualTo(new Result(Ending.KILLED, -1, "it took longer than 2s", "busy"));
    assertGone("child");
    assertGone("orphan");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aGrandchildThatHoldsThePipesHangsNothingAndIsEnded() throws IOException {
    Result result = run("exec 3<&0; sleep 600 <&3 & echo $! >child; echo done", content(LARGE));

    assertThat(result.code()).isZero();
    assertThat(output.toString(UTF_8)).isEqualTo("done\n");
    assertGone("child");
  }

  /** Runs the program of the folder that is its argument. */
  public static final class Host {
    public static void main(String[] arguments) throws IOException {
      ProgramRunnerTest test = new ProgramRunnerTest();
      test.folder = Path.of(arguments[0]);
      test.run("sleep 600 & echo $! >new; mv new child; wait", null);
    }
  }

  @Test
  @Tag("long")
  @EnabledOnOs(OS.LINUX)
  void aProgramDoesNotOutliveAProcessThatIsToldToStop() throws Exception {
    Process host = Jvm.of(List.of(), Host.class, folder.toString()).start();
    try {
      org.awaitility.Awaitility.await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> Files.exists(folder.resolve("child")));
    } finally {
      host.destroy();
      host.waitFor();
    }
    assertGone("child");
  }

  @Test
  void outputAndErrorsAreBounded() throws IOException {
    Result flood = run("yes", null);
    assertThat(flood.ending()).isEqualTo(Ending.KILLED);
    assertThat(flood.cause()).isEqualTo("it wrote more than 2097152 bytes");
    assertThat(output.size()).isEqualTo(2 << 20);

    Result noisy = run("cat >&2", content(LARGE));
    assertThat(noisy.code()).isZero();
    assertThat(noisy.errors()).startsWith("0123").hasSizeLessThanOrEqualTo(1024);
  }

  @Test
  void aProgramNeverTakesPartOfItsInputForTheWhole() {
    Content broken =
        OutletFixtures.contentThen(
            LARGE,
            () -> {
              throw new IOException("connection lost");
            });

    assertThatThrownBy(() -> run("cat >/dev/null; touch delivered", broken))
        .hasMessage("connection lost");
    assertThat(folder.resolve("delivered")).doesNotExist();
  }

  @Test
  void outputThatCannotBeKeptIsThrown() throws IOException {
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    assertThatThrownBy(() -> runner("yes").run(call(null), closed, 100))
        .isInstanceOf(IOException.class);
  }

  @Test
  void deathByASignalIsNoVerdict() throws IOException {
    assertThat(run("kill -9 $$", null))
        .isEqualTo(new Result(Ending.KILLED, -1, "it was ended by signal 9", ""));
  }

  @Test
  void whatCannotStartSaysWhy() throws IOException {
    Files.writeString(folder.resolve("plain"), "");
    Map<String, Result> results =
        Map.of(
            "not on the PATH", runner("no-such-program").run(call(null), output, 0),
            "there is no file", runner("./missing").run(call(null), output, 0),
            "chmod +x", runner("./plain").run(call(null), output, 0),
            "p.sh", script("#!/bin/sh\r\ntrue\r\n").run(call(null), output, 0),
            "[accounts.home.programs]",
                runner("true").run(new Call("q", List.of(), "", "", null), output, 0));

    results.forEach(
        (advice, result) -> {
          assertThat(result.ending()).as(advice).isEqualTo(Ending.NOT_STARTED);
          assertThat(result.cause()).contains(advice);
        });
    assertThat(run("no-such-program", null).code()).as("the script itself has run").isEqualTo(127);
  }
}
