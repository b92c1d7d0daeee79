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
    env.put("HOME", Files.createDirectory(scratch.resolve("user")).toString());
  }

  @AfterEach
  void unlock() throws Exception {
    Launch.run(scratch, env, "chmod", "-R", "u+w", home);
  }

  @ParameterizedTest
  @MethodSource("javas")
  void runsWithoutWarningsAndArchivesItsClassesInTheUsersCache(Path java) throws Exception {
    env.put("JAVA_HOME", java.toString());
    List<Path> shipped = files(home);

    assertThat(Launch.run(scratch, env, launcher, "--version"))
        .isEqualTo(new Launch(0, "sievewatch " + VERSION + "\n", ""));
    awaitArchives(1);
    Path loaded = scratch.resolve("loaded.txt");
    env.put("JAVA_OPTS", "-Xlog:class+load:file=" + loaded);
    Launch demo = Launch.run(scratch, env, launcher, "demo");

    assertThat(demo.code()).as(demo.err()).isZero();
    assertThat(demo.out() + demo.err()).doesNotContain("WARNING", "[warning]", "SLF4J");
    assertThat(Files.readString(loaded))
        .contains(
            "org.sievewatch.agent.cli.Main source: shared objects file",
            "org.sqlite.core.NativeDB source: shared objects file",
            "imap.protocol.IMAPProtocol source: shared objects file");
    assertThat(Files.readString(archives().get(0).resolveSibling("classes")))
        .contains("sun/security/ssl/ClientHandshakeContext", "sun/security/ssl/TrustStoreManager");
    assertThat(files(home)).isEqualTo(shipped);
  }

  @Test
  void aDamagedArchiveAndNewJarsEachGetANewOne() throws Exception {
    Launch expected = Launch.run(scratch, env, launcher, "--version");
    awaitArchives(1);
    Path archive = archives().get(0);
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
    awaitArchives(2);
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
    List<String> names = files(home).stream().map(Path::toString).toList();
    try (FileSystem zip =
        FileSystems.newFileSystem(BUILT.resolve("sievewatch-" + VERSION + ".zip"))) {
      Path root = zip.getPath("sievewatch-" + VERSION);
      assertThat(files(root)).map(Path::toString).containsExactlyInAnyOrderElementsOf(names);
      assertThat(Files.readString(root.resolve("bin/sievewatch.cmd"))).startsWith("@echo off\r\n");
    }
    assertThat(names)
        .contains("README.md", "docs/commands.md")
        .anyMatch(name -> name.matches("examples/.*\\.sieve"))
        .noneMatch(name -> name.matches(".*(junit|assertj|selenium|pom\\.xml|/target/).*"));
  }

  private void awaitArchives(int count) {
    await()
        .atMost(Duration.ofMinutes(5))
        .ignoreExceptions()
        .until(() -> archives().size() == count);
  }

  private List<Path> archives() throws IOException {
    Path cache = scratch.resolve("user/.cache/sievewatch");
    return files(cache).stream()
        .filter(file -> file.toString().matches("archive-\\d+/classes\\.jsa"))
        .map(cache::resolve)
        .toList();
  }

  private static List<Path> files(Path root) throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(Files::isRegularFile).map(root::relativize).sorted().toList();
    }
  }
}
