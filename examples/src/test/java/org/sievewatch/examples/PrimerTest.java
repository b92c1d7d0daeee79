package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The pages for newcomers: their scripts compile with no warning, and do what the text says. */
class PrimerTest {
  private static final String SCRIPT = "(?s)```sieve\n(.*?)```";

  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(strings = {"sieve.md", "getting-started.md"})
  void everyScriptCompiles(String page) throws IOException {
    assertThat(all(SCRIPT, page(page))).isNotEmpty().allSatisfy(found -> check(found.group(1)));
  }

  @Test
  void everyTestInTheTableCompiles() throws IOException {
    assertThat(all("(?m)^\\| `([^`]+)`", section("Tests")))
        .isNotEmpty()
        .allSatisfy(row -> check("if " + row.group(1) + " { keep; }"));
  }

  @Test
  void everyActionCompilesWithWhatItsRowRequires() throws IOException {
    assertThat(all("(?m)^\\| `([^`]+)` \\|.*\\|(.*)\\|$", section("Actions")))
        .isNotEmpty()
        .allSatisfy(
            row -> check(row.group(2).replaceAll("`([^`]+)`,?", "require \"$1\";") + row.group(1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          A first rule                        | invoice  | fileinto "Invoices"
          A first rule                        | personal | keep
          Several tests: anyof, allof and not | invoice  | fileinto "Money"
          Several tests: anyof, allof and not | list     | fileinto "Lists"
          Why two fileintos make two copies   | invoice  | fileinto "Invoices", fileinto "Shopping"
          stop                                | invoice  | fileinto "Invoices"
          elsif and else                      | personal | keep
          elsif and else                      | list     | fileinto "Lists"
          elsif and else                      | invoice  | fileinto "Later"
          """)
  void aScriptDoesWhatTheTextSays(String heading, String mail, String actions) throws IOException {
    String script = saved(all(SCRIPT, section(heading)).get(0).group(1));

    assertThat(InProcess.run("test", script, "mail/" + mail + ".eml").lines().skip(1))
        .map(String::strip)
        .containsExactly(actions.split(", "));
  }

  private void check(String script) throws IOException {
    String file = saved(script);
    assertThat(InProcess.run("check", file).lines()).as(script).containsExactly(file + ": ok");
  }

  private String saved(String script) throws IOException {
    return Files.writeString(temp.resolve("filter.sieve"), script).toString();
  }

  private static String page(String name) throws IOException {
    return Files.readString(Path.of("../docs", name)).replace("\r\n", "\n");
  }

  private static String section(String heading) throws IOException {
    return page("sieve.md").split("\n## " + heading + "\n", 2)[1].split("\n## ", 2)[0];
  }

  private static List<MatchResult> all(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().toList();
  }
}
