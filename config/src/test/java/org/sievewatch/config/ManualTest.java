package org.sievewatch.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the manual to the code. */
class ManualTest {
  private static final Path DOCS = Path.of("..", "docs");

  private static final Map<String, Section> HEADINGS =
      withPairs(
          "The top of the file",
          Section.TOP,
          "`[accounts.NAME]`",
          Section.ACCOUNT,
          "`[accounts.NAME.imap]`",
          Section.IMAP,
          "`[accounts.NAME.smtp]`",
          Section.SMTP,
          "`[accounts.NAME.oauth2]`",
          Section.OAUTH2,
          "`[[accounts.NAME.sweeps]]`",
          Section.SWEEP,
          "`[[accounts.NAME.triggers]]`",
          Section.TRIGGER,
          "`[listen]`",
          Section.LISTEN,
          "`[accounts.NAME.programs]`",
          Section.PROGRAM,
          "`[accounts.NAME.webhooks.NAME]`",
          Section.WEBHOOK,
          "`[accounts.NAME.lists]`",
          Section.LEARNED_LIST);

  private static Map<String, Section> withPairs(Object... pairs) {
    Map<String, Section> headings = new HashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      headings.put((String) pairs[i], (Section) pairs[i + 1]);
    }
    return headings;
  }

  /** The rows under a heading that start with a name in backticks, as their cells. */
  private static List<List<String>> rows(String page, String heading) throws IOException {
    return Files.readString(DOCS.resolve(page))
        .lines()
        .dropWhile(line -> !line.equals("## " + heading))
        .skip(1)
        .takeWhile(line -> !line.startsWith("## "))
        .filter(line -> line.startsWith("| `"))
        .map(line -> Stream.of(line.substring(1).split("\\|")).map(String::strip).toList())
        .toList();
  }

  private static String bare(String cell) {
    return cell.replace("`", "");
  }

  @ParameterizedTest
  @EnumSource
  void listsExactlyTheKeysOfEachTable(Section section) throws IOException {
    List<String> listed = new ArrayList<>();
    for (Map.Entry<String, Section> heading : HEADINGS.entrySet()) {
      if (heading.getValue() == section) {
        rows("configuration.md", heading.getKey())
            .forEach(row -> listed.addAll(List.of(bare(row.get(0)).split(", "))));
      }
    }

    assertThat(listed).containsExactlyInAnyOrderElementsOf(section.keys());
  }

  @ParameterizedTest
  @CsvSource({
    "The top of the file, ''",
    "`[accounts.NAME]`, accounts.a.",
    "`[accounts.NAME.imap]`, accounts.a.imap.",
    "`[accounts.NAME.smtp]`, accounts.a.smtp."
  })
  void writingADocumentedDefaultChangesNothing(String heading, String prefix) throws IOException {
    String toml =
        """
        accounts.a.address = "me@example.org"
        accounts.a.script = "s"
        accounts.a.imap.host = "imap.example.org"
        accounts.a.imap.password = "x"
        accounts.a.smtp.host = "smtp.example.org"
        """;
    Settings without = Configuration.parse(toml, DOCS);

    assertThat(rows("configuration.md", heading))
        .filteredOn(row -> row.get(1).matches("`[\"\\[\\dtf][^`]*`"))
        .isNotEmpty()
        .allSatisfy(
            row ->
                assertThat(
                        Configuration.parse(
                            toml + prefix + bare(row.get(0)) + " = " + bare(row.get(1)), DOCS))
                    .isEqualTo(without));
  }

  @ParameterizedTest
  @ValueSource(strings = {"configuration.md", "providers.md"})
  void everyExampleLoads(String page) throws IOException {
    assertThat(
            Pattern.compile("(?s)```toml\n(.*?)```")
                .matcher(Files.readString(DOCS.resolve(page)))
                .results())
        .isNotEmpty()
        .allSatisfy(
            example ->
                assertThat(Configuration.parse(example.group(1), DOCS).accounts()).isNotEmpty());
  }

  @Test
  void listsEveryPresetWithItsServers() throws IOException {
    List<List<String>> expected =
        Presets.all().stream()
            .map(
                preset ->
                    List.of(
                        "`" + preset.id() + "`",
                        preset.name(),
                        server(preset.imap()),
                        server(preset.smtp())))
            .toList();

    assertThat(rows("providers.md", "Presets"))
        .map(row -> row.subList(0, 4))
        .containsExactlyElementsOf(expected);
  }

  private static String server(Optional<Preset.Endpoint> endpoint) {
    return endpoint.map(server -> server.host() + ":" + server.port()).orElse("yours");
  }
}
