package org.sievewatch.agent.adapter.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListFileEditorTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, ''",
    "UTF-8, \uFEFF",
    "UTF-16LE, \uFEFF",
    "UTF-16BE, \uFEFF",
    "UTF-16LE, ''",
    "windows-1252, ''"
  })
  void keepsTheEncodingAndEveryOtherByte(Charset charset, String mark) throws IOException {
    for (String end : List.of("\n", "\r\n", "\r")) {
      String rest = "# Grüße" + end + end + "  Jürgen <j@example.net>  # old";
      Path file =
          Files.writeString(
              folder.resolve("list.txt"), mark + "Ann <ANN@example.net>" + end + rest, charset);
      assertThat(ListFileEditor.add(file, "J@example.net")).isFalse();
      assertThat(ListFileEditor.remove(file, "nobody@example.net")).isFalse();
      assertThat(ListFileEditor.remove(file, "ann@example.net")).isTrue();
      assertThat(ListFileEditor.add(file, "@spam.example")).isTrue();
      assertThat(file)
          .hasBinaryContent((mark + rest + end + "@spam.example" + end).getBytes(charset));
    }
    assertThat(folder.toFile().list()).containsExactly("list.txt");
  }

  @Test
  void createsAMissingFileAndNeverLeavesAnEmptyOne() throws IOException {
    Path file = folder.resolve("lists/new.txt");
    ListFileEditor.add(file, "a@example.net");
    assertThat(file).hasContent("a@example.net\n");
    ListFileEditor.remove(file, "a@example.net");
    assertThat(file).hasContent("#\n");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void followsALinkAndKeepsTheRights() throws IOException {
    Path file = Files.writeString(folder.resolve("real.txt"), "a@example.net\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-rw-r--"));
    Path link = Files.createSymbolicLink(folder.resolve("link.txt"), file);
    ListFileEditor.add(link, "b@example.net");
    assertThat(link).isSymbolicLink().hasContent("a@example.net\nb@example.net\n");
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-rw-r--"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "#¶a@example.net, b@example.net | line 2 holds other addresses too",
        "BEGIN:VCARD¶EMAIL:a@example.net¶END:VCARD | vCards"
      })
  void leavesAloneWhatItCannotChangeSafely(String content, String why) throws IOException {
    Path file = Files.writeString(folder.resolve("list.txt"), content.replace('¶', '\n'));
    assertThatThrownBy(() -> ListFileEditor.remove(file, "a@example.net"))
        .hasMessageContaining(why);
    assertThat(file).hasContent(content.replace('¶', '\n'));
    assertThat(folder.toFile().list()).containsExactly("list.txt");
  }
}
