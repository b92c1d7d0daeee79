package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.app.testing.Cli;

class ImportedFilesTest {
  private static final String GMAIL = Imports.gmail("subject=Büro && label=Büro");
  private static final String THUNDERBIRD =
      "version=\"9\"\nlogging=\"no\"\n"
          + Imports.thunderbird("Büro", "AND (subject,is,Büro)", "Mark read");

  @TempDir Path folder;

  static Stream<String> files() {
    return Stream.of(GMAIL, THUNDERBIRD);
  }

  @ParameterizedTest
  @MethodSource("files")
  void howAFileWasSavedMakesNoDifference(String clean) throws IOException {
    Imports imports = new Imports(folder);
    String expected = imports.run(clean).out();
    assertThat(expected).contains("Büro");

    for (byte[] saved :
        List.of(
            ("\uFEFF" + clean).getBytes(UTF_8),
            clean.replace("\n", "\r\n").getBytes(UTF_8),
            clean.replace("\n", "\r").getBytes(UTF_8),
            ("\n\n" + clean.replace("\n", "  \n\n")).getBytes(UTF_8),
            clean.strip().getBytes(UTF_8),
            clean.getBytes(StandardCharsets.UTF_16),
            ("\uFEFF" + clean).getBytes(StandardCharsets.UTF_16LE))) {
      assertThat(imports.run(saved).out()).isEqualTo(expected);
    }
  }

  static Stream<Arguments> broken() {
    return Stream.of(
        Arguments.of(new byte[0], "filters is empty"),
        Arguments.of("Dear Ann,".getBytes(UTF_8), "holds no filters"),
        Arguments.of("<html></html>".getBytes(UTF_8), "lacks <feed>"),
        Arguments.of(GMAIL.replace("</feed>\n", "").getBytes(UTF_8), "filters:6: broken XML"),
        Arguments.of(
            THUNDERBIRD.replace("\"17\"", "\u201c17\u201d").getBytes(UTF_8),
            "filters:5: expected key=\"value\", with straight"),
        Arguments.of(THUNDERBIRD.getBytes(ISO_8859_1), "Latin-1"),
        Arguments.of(new byte[5 << 20], "limit of 4 MiB"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("broken")
  void aBadFileIsNamedAndPrintsNoScript(byte[] file, String cause) throws IOException {
    Cli result = new Imports(folder).run(file);

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(cause);
    assertThat(result.out()).isEmpty();
  }

  @Test
  void aMissingFileIsNamed() {
    assertThat(Cli.run("import", folder.resolve("none.xml")).err())
        .contains("none.xml: no such file");
  }
}
