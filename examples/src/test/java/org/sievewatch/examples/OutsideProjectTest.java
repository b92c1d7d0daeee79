package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.Runtime.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Needs;

/**
 * Builds the project that docs/java.md describes, from that page's own text, outside this build.
 *
 * <p>Its Maven repository is a temporary folder. That holds this build's artifacts, and links to
 * everything else in the user's repository. So nothing of ours is installed for the user, and Maven
 * downloads only what this build has not needed.
 */
class OutsideProjectTest {
  private static final String VERSION = System.getProperty("sievewatch.version");
  private static final Pattern OUR_VERSION =
      Pattern.compile("(?<=sievewatch-junit</artifactId>\\s{1,20}<version>)[^<]+");

  @TempDir Path temp;
  private final List<Path> links = new ArrayList<>();

  @AfterEach
  void removeLinks() throws IOException {
    for (Path link : links) {
      Files.delete(link);
    }
  }

  @Test
  void thePomNamesNoEarlierRelease() throws IOException {
    String shown =
        OUR_VERSION.matcher(block("xml", "")).results().findFirst().orElseThrow().group();
    assertThat(release(shown)).as("in docs/java.md").isGreaterThanOrEqualTo(release(VERSION));
  }

  @Test
  @Tag("long")
  @DisabledOnOs(OS.WINDOWS)
  void theManualsProjectBuildsAndItsTestsPassOrFailAsItSays() throws Exception {
    write("pom.xml", OUR_VERSION.matcher(block("xml", "")).replaceFirst(VERSION));
    write("src/test/resources/filter.sieve", block("sieve", ""));
    String test = block("java", "class MyFilterTest");
    write("src/test/java/MyFilterTest.java", test);
    write("src/test/java/MyRulesTest.java", block("java", "class MyRulesTest"));
    write(
        "src/test/java/WrongTest.java",
        test.replace("MyFilterTest", "WrongTest").replace("\"Bills\"", "\"Receipts\""));

    String output = maven(repository());

    assertThat(output)
        .containsPattern("Tests run: 3, Failures: 0, Errors: 0, Skipped: 0.* MyFilterTest")
        .containsPattern("Tests run: 1, Failures: 0, Errors: 0, Skipped: 0.* MyRulesTest")
        .contains("Tests run: 7, Failures: 1, Errors: 0, Skipped: 0");
    String resources = temp.resolve("project/src/test/resources").toRealPath() + "/";
    assertThat(output.replace(resources, ".../")).contains(block("text", "the test expects"));
  }

  private String maven(Path repository) throws Exception {
    Path log = temp.resolve("maven.log");
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("maven.home"), "bin/mvn").toString(),
                "-B",
                "-ntp",
                "-Dmaven.repo.local=" + repository,
                "test")
            .directory(temp.resolve("project").toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().keySet().removeAll(List.of("MAVEN_PROJECTBASEDIR", "MAVEN_ARGS"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process maven = builder.start();
    if (!maven.waitFor(10, TimeUnit.MINUTES)) {
      maven.descendants().forEach(ProcessHandle::destroyForcibly);
      maven.destroyForcibly();
    }
    return Files.readString(log);
  }

  private Path repository() throws IOException {
    Path users = Path.of(System.getProperty("maven.repository"));
    Path own = temp.resolve("repository");
    linkAllBut("org", users, own);
    linkAllBut("sievewatch", users.resolve("org"), own.resolve("org"));
    install(own, "parent", Path.of("../pom.xml"), "pom");
    for (String module : List.of("engine", "config", "agent", "junit")) {
      Path jar = Path.of("..", module, "target", "sievewatch-" + module + "-" + VERSION + ".jar");
      Needs.that(Files.exists(jar), "the jars that `mvn verify` makes");
      install(own, module, jar, "jar");
      install(own, module, Path.of("..", module, "pom.xml"), "pom");
    }
    return own;
  }

  private void linkAllBut(String name, Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> all = Files.list(from)) {
      for (Path each : all.filter(path -> !path.endsWith(name)).toList()) {
        links.add(Files.createSymbolicLink(to.resolve(each.getFileName()), each.toAbsolutePath()));
      }
    }
  }

  private static void install(Path repository, String module, Path file, String type)
      throws IOException {
    String artifact = "sievewatch-" + module;
    Path folder = repository.resolve(Path.of("org/sievewatch", artifact, VERSION));
    Files.copy(
        file, Files.createDirectories(folder).resolve(artifact + "-" + VERSION + "." + type));
  }

  private void write(String name, String text) throws IOException {
    Path file = temp.resolve("project").resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  /** The page's first block of code in this language that has these words. */
  private static String block(String language, String words) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Path.of("../docs/java.md")))
        .results()
        .map(found -> found.group(1))
        .filter(text -> text.contains(words))
        .findFirst()
        .orElseThrow();
  }

  /** Java's own version numbers compare in the same way, but must not end in a zero. */
  private static Version release(String version) {
    return Version.parse(version.replaceFirst("-.*", "") + ".1");
  }
}
