package org.sievewatch.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs every example, and holds the manual's copies to their files. */
class ExamplesTest {
  private static final String PROMPT = "$ sievewatch ";

  private static List<Path> files(String folder, String end) throws IOException {
    try (Stream<Path> all = Files.list(Path.of(folder))) {
      return all.filter(file -> file.toString().endsWith(end)).sorted().toList();
    }
  }

  static List<Path> recipes() throws IOException {
    return files("recipes", ".sieve");
  }

  static List<Path> configurations() throws IOException {
    return files("config", ".toml");
  }

  private static String sievewatch(String arguments) {
    return InProcess.run(arguments.split(" "));
  }

  @ParameterizedTest
  @MethodSource("recipes")
  void aRecipePrintsWhatItsTranscriptSays(Path recipe) throws IOException {
    String expected = Files.readString(Path.of(recipe.toString().replace(".sieve", ".expected")));
    StringBuilder actual = new StringBuilder();
    for (String line : expected.lines().filter(line -> line.startsWith(PROMPT)).toList()) {
      actual.append(line).append('\n').append(sievewatch(line.substring(PROMPT.length())));
    }
    assertThat(actual.toString()).contains(recipe.toString()).isEqualTo(expected);
  }

  @ParameterizedTest
  @MethodSource("recipes")
  void theCookbookShowsTheRecipe(Path recipe) throws IOException {
    assertThat(Files.readString(Path.of("../docs/cookbook.md")))
        .contains("(../examples/" + recipe + ")", "```sieve\n" + Files.readString(recipe) + "```");
  }

  @ParameterizedTest
  @MethodSource("configurations")
  void aConfigurationLoadsAndItsScriptsCompile(Path configuration) {
    assertThat(sievewatch("check --config " + configuration).lines())
        .isNotEmpty()
        .allMatch(line -> line.endsWith(": ok"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "src/main/java/org/sievewatch/examples/FileMyMail.java",
        "src/test/java/org/sievewatch/examples/MyFilterTest.java",
        "src/test/java/org/sievewatch/examples/MyRulesTest.java",
        "src/test/resources/filter.sieve"
      })
  void theManualShowsTheProgram(Path file) throws IOException {
    String source = Files.readString(file);
    assertThat(Files.readString(Path.of("../docs/java.md")))
        .contains(source.replaceFirst("^package .*\n\n", ""));
  }

  @Test
  void theEmbeddingProgramRuns() throws Exception {
    PrintStream usual = System.out;
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    System.setOut(new PrintStream(said, true, UTF_8));
    try {
      WhereDoesItGo.main(
          new String[] {"recipes/lists.sieve", "mail/list.eml", "mail/personal.eml"});
    } finally {
      System.setOut(usual);
    }
    assertThat(said.toString(UTF_8).lines())
        .containsExactly(
            "mail/list.eml goes to Lists/dev.lists.example.org", "mail/personal.eml stays");
  }
}
