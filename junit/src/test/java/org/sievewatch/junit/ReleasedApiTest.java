package org.sievewatch.junit;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds the {@code api} packages of all modules to what each release offered. It stands in this
 * module because this one sees them all. A release's file never changes.
 */
class ReleasedApiTest {
  private static final Set<String> NOW = ApiSignatures.ofApiPackages();
  private static final Pattern METHOD = Pattern.compile("(\\S+): public [^(]*?(\\w+)\\(");

  static List<Path> releases() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/released-api"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void nothingThatAReleaseOfferedHasChanged(Path release) throws IOException {
    List<String> offered = Files.readAllLines(release);
    assertThat(offered).isNotEmpty();
    assertThat(offered.stream().filter(line -> !NOW.contains(line)))
        .as("what programs written for %s would miss", release.getFileName())
        .isEmpty();
  }

  /** With a second {@code runOnce}, {@code executor.submit(agent::runOnce)} would not compile. */
  @ParameterizedTest
  @MethodSource("releases")
  void noMethodThatStoodAloneHasGotAnOverload(Path release) throws IOException {
    Map<String, Long> now = overloads(NOW);
    overloads(Files.readAllLines(release))
        .forEach(
            (method, count) -> assertThat(count > 1 || now.get(method) == 1).as(method).isTrue());
  }

  private static Map<String, Long> overloads(Collection<String> signatures) {
    return signatures.stream()
        .map(METHOD::matcher)
        .filter(Matcher::lookingAt)
        .collect(groupingBy(found -> found.group(1) + "." + found.group(2), counting()));
  }

  @Test
  void noSignatureShowsAnInternalType() {
    assertThat(NOW)
        .anyMatch(line -> line.contains("SievewatchExtension"))
        .noneMatch(line -> line.matches(".*org\\.sievewatch\\.\\w+\\.(?!api\\.).*"));
  }

  @ParameterizedTest
  @CsvSource({
    "Open, OpenWithDefaultMethod, true",
    "Open, OpenWithAbstractMethod, false",
    "Open, OpenWithOtherResult, false",
    "Open, OpenWithException, false",
    "OpenWithDefaultMethod, Open, false",
    "Pair, PairWithComponent, false"
  })
  void theCheckTellsABreakFromAnAddition(String before, String after, boolean compatible)
      throws ClassNotFoundException {
    assertThat(sample(after).containsAll(sample(before))).isEqualTo(compatible);
  }

  private static List<String> sample(String name) throws ClassNotFoundException {
    Class<?> type = Class.forName(ReleasedApiTest.class.getName() + "$" + name);
    return ApiSignatures.of(type).stream().map(line -> line.replace(type.getName(), "T")).toList();
  }

  public interface Open {
    List<String> names();
  }

  public interface OpenWithDefaultMethod {
    List<String> names();

    default void more() {}
  }

  public interface OpenWithAbstractMethod {
    List<String> names();

    void more();
  }

  public interface OpenWithOtherResult {
    List<Object> names();
  }

  public interface OpenWithException {
    List<String> names() throws IOException;
  }

  public record Pair(int left, int right) {}

  /** The old constructor is still there, but a record pattern no longer compiles. */
  public record PairWithComponent(int left, int right, int more) {
    public PairWithComponent(int left, int right) {
      this(left, right, 0);
    }
  }
}
