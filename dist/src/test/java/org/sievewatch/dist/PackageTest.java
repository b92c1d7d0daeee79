package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The package, unpacked into a read-only folder, as a user runs it. */
@Tag("long")
@DisabledOnOs(OS.WINDOWS)
class PackageTest {
  private static final String VERSION = System.getProperty("sievewatch.version");
  private static final Path BUILT = Path.of("target").toAbsolutePath();

  @TempDir Path scratch;
  private Path home;
  private Path launcher;
  private ClassArchives cache;
  private final Map<String, String> env = new HashMap<>();

  /** This Java, and each later one that is installed beside it. */
  static Stream<Path> javas() throws IOException {
    Path own = Path.of(System.getProperty("java.home")).toRealPath();
    Set<Path> homes = new LinkedHashSet<>(List.of(own));
    try (Stream<Path> others = Files.list(own.getParent())) {
      for (Path other : others.toList()) {
        Path release = other.resolve("release");
        if (Files.exists(release)
            && Files.readString(release).matches("(?s).*JAVA_VERSION=\"[2-9]\\d.*")) {
          homes.add(other.toRealPath());
        }
      }
    }
    return homes.stream();
  }

  @BeforeEach
  void unpack() throws Exception {
    Path place = Files.createDirectory(scratch.resolve("programs"));
    Path archive = BUILT.resolve("sievewatch-" + VERSION + ".tar.gz");
    assertThat(Launch.run(scratch, env, "tar", "xzf", archive, "-C", place).code()).isZero();
    home = place.resolve("sievewatch-" + VERSION);
    launcher =
        Files.createSymbolicLink(scratch.resolve("sievewatch"), home.resolve("bin/sievewatch"));
    assertThat(Launch.run(scratch, env, "chmod", "-R", "a-w", home).code()).isZero();
    Path user = Files.createDirectory(scratch.resolve("user"));
    env.put("HOME", user.toString());
    cache = new ClassArchives(user);
  }

  @AfterEach
  void unlock() throws Exception {
    Launch.run(scratch, env, "chmod", "-R", "u+w", home);
  }

  @ParameterizedTest
  @MethodSource("javas")
  void runsWithoutWarningsAndArchivesItsClassesInTheUsersCache(Path java) throws Exception {
    env.put("JAVA_HOME", java.toString());
    List<Path> shipped = Contents.files(home);

    assertThat(Launch.run(scratch, env, launcher, "--version"))
        .isEqualTo(new Launch(0, "sievewatch " + VERSION + "\n", ""));
    cache.checkThatTheDemoUsesIt(launcher, env);
    assertThat(Contents.files(home)).isEqualTo(shipped);
  }

  @Test
  void aDamagedArchiveAndNewJarsEachGetANewOne() throws Exception {
    Launch expected = Launch.run(scratch, env, launcher, "--version");
    cache.await(1);
    Path archive = cache.all().get(0);
    byte[] half = Arrays.copyOf(Files.readAllBytes(archive), (int) Files.size(archive) / 2);
    Files.delete(archive);
    Files.write(archive, half);

    assertThat(Launch.run(scratch, env, launcher, "--version")).isEqualTo(expected);
    await()
        .atMost(Duration.ofMinutes(5))
        .ignoreExceptions()
        .until(() -> Files.size(archive) > half.length);

    Path jar = home.resolve("lib/sievewatch-agent-" + VERSION + ".jar");
    Files.setLastModifiedTime(jar, FileTime.from(Instant.parse("2020-02-02T00:00:00Z")));

    assertThat(Launch.run(scratch, env, launcher, "--version")).isEqualTo(expected);
    cache.await(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "-XX:+UseG1GC", "-XX:+UseParallelGC -Xmx32m", "-Xms200m", "-Xshare:off"})
  void takesTheUsersOptionsAndNeedsNoCache(String options) throws Exception {
    env.put("HOME", Files.createFile(scratch.resolve("no folder")).toString());
    env.put("JAVA_OPTS", options);

    assertThat(Launch.run(scratch, env, launcher, "--version"))
        .isEqualTo(new Launch(0, "sievewatch " + VERSION + "\n", ""));
  }

  @ParameterizedTest
  @MethodSource("javas")
  void theDaemonsOptionsSuitEveryJavaAndHideNoMisspeltOne(Path java) throws Exception {
    env.put("JAVA_HOME", java.toString());
    env.put("SIEVEWATCH_NO_ARCHIVE", "1");
    Launch plain = Launch.run(scratch, env, launcher, "run", "--help");
    assertThat(plain.code()).isZero();
    assertThat(plain.err()).isEmpty();

    env.put("JAVA_OPTS", "-XX:+NoSuchOption");
    assertThat(Launch.run(scratch, env, launcher, "run", "--help").err()).contains("NoSuchOption");
  }

  @Test
  void worksUnderAPathWithSpacesAndReadsAnyNameUnderCronsLocale() throws Exception {
    env.put("SIEVEWATCH_NO_ARCHIVE", "1");
    home = Files.move(home, home.resolveSibling("my sievewatch"));
    launcher = home.resolve("bin/sievewatch");
    String script =
        "name=$(printf 'B\\303\\274ro.sieve'); echo 'keep;' >$name; \"$0\" check $name; code=$?; rm $name; exit $code";

    Launch result = Launch.run(scratch, env, "sh", "-c", script, launcher);

    assertThat(result.code()).as(result.err()).isZero();
    assertThat(scratch.resolve("user")).isEmptyDirectory();
  }

  @Test
  void theZipHoldsTheSameAndNoTestLibrary() throws IOException {
    List<String> names = Contents.files(home).stream().map(Path::toString).toList();
    try (FileSystem zip =
        FileSystems.newFileSystem(BUILT.resolve("sievewatch-" + VERSION + ".zip"))) {
      Path root = zip.getPath("sievewatch-" + VERSION);
      assertThat(Contents.files(root))
          .map(Path::toString)
          .containsExactlyInAnyOrderElementsOf(names);
      assertThat(Files.readString(root.resolve("bin/sievewatch.cmd"))).startsWith("@echo off\r\n");
    }
    assertThat(names)
        .contains("README.md", "docs/commands.md")
        .anyMatch(name -> name.matches("examples/.*\\.sieve"))
        .noneMatch(name -> name.matches(".*(junit|assertj|selenium|pom\\.xml|/target/).*"));
  }

  @Test
  void namesTheLicenceOfEveryLibrary() throws IOException {
    String notice = Files.readString(home.resolve("THIRD-PARTY.txt"));

    Contents.checkLicences(notice, home.resolve("lib"));
    assertThat(notice).doesNotContain("runtime/");
  }
}
