package org.sievewatch.agent.adapter.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.testing.OutletFixtures.content;
import static org.sievewatch.agent.testing.OutletFixtures.contentThen;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.OutletFixtures;

@DisabledOnOs(OS.WINDOWS)
class SavedFilesTest {
  @TempDir Path folder;
  private Path bills;
  private SavedFiles files;

  @BeforeEach
  void configure() {
    bills = folder.resolve("Bills");
    files =
        new SavedFiles(
            OutletFixtures.account(
                folder, "directories = { bills = 'Bills', far = 'disk/Bills' }"));
  }

  private String save(String name, String text) throws IOException {
    return files.save("bills", "", name, content(text));
  }

  private List<String> names() throws IOException {
    try (Stream<Path> all = Files.list(bills)) {
      return all.map(file -> file.toUri().getPath().replaceFirst(".*/(?=.)", "")).sorted().toList();
    }
  }

  private static String rights(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  @Test
  void filesAndFoldersArePrivate() throws IOException {
    assertThat(files.check("bills")).endsWith("will create it)");
    assertThat(bills).doesNotExist();

    files.save("bills", "2026/03", "a.pdf", content("one"));

    assertThat(bills.resolve("2026/03/a.pdf")).hasContent("one");
    assertThat(rights(bills.resolve("2026/03/a.pdf"))).isEqualTo("rw-------");
    assertThat(List.of(rights(bills), rights(bills.resolve("2026/03")))).containsOnly("rwx------");
  }

  @Test
  void equalContentIsSavedAlreadyAndOtherContentGetsAnotherName() throws IOException {
    assertThat(
            List.of(
                save("a.pdf", "one"),
                save("a.pdf", "two"),
                save("a.pdf", "one"),
                save("a.pdf", "")))
        .containsExactly("a.pdf", "a (2).pdf", "a.pdf", "a (3).pdf");
    Files.delete(bills.resolve("a.pdf"));

    assertThat(save("a.pdf", "two")).isEqualTo("a (2).pdf");
    assertThat(names()).containsExactly("a (2).pdf", "a (3).pdf");
    assertThat(List.of(save("README", "1"), save("README", "2")))
        .containsExactly("README", "README (2)");
  }

  @Test
  void namesAreUtf8InEveryLocale() throws IOException {
    for (String text : List.of("one", "two", "two")) {
      save("Grüße 100% #1?.pdf", text);
    }
    assertThat(names()).containsExactly("Grüße 100% #1? (2).pdf", "Grüße 100% #1?.pdf");
  }

  @Test
  void aFileThatAppearsMeanwhileIsNotOverwritten() throws IOException {
    String name =
        files.save(
            "bills",
            "",
            "a.pdf",
            contentThen(
                "ours",
                () -> {
                  assertThat(names()).singleElement().asString().startsWith(".").endsWith(".tmp");
                  Files.writeString(bills.resolve("a.pdf"), "theirs");
                  return -1;
                }));

    assertThat(bills.resolve("a.pdf")).hasContent("theirs");
    assertThat(bills.resolve(name)).hasContent("ours");
  }

  @Test
  void neitherAFailureNorAKillLeavesFilesBehind() throws IOException {
    List<String> whileWriting = new ArrayList<>();
    assertThatThrownBy(
            () ->
                files.save(
                    "bills",
                    "",
                    "a.pdf",
                    contentThen(
                        "half",
                        () -> {
                          whileWriting.addAll(names());
                          throw new IOException("No space left on device");
                        })))
        .hasMessageContainingAll(bills.toString(), "No space left");
    assertThat(names()).isEmpty();

    Files.writeString(bills.resolve(whileWriting.get(0)), "what a kill would have left");
    save("b.pdf", "whole");
    assertThat(names()).containsExactly("b.pdf");
  }

  @Test
  void noLinkLeadsOut() throws IOException {
    Path outside = Files.createDirectory(folder.resolve("outside"));
    Files.createDirectory(bills);
    Files.createSymbolicLink(bills.resolve("link"), outside);
    Files.createSymbolicLink(bills.resolve("a.pdf"), outside.resolve("a.pdf"));

    assertThatThrownBy(() -> files.save("bills", "link/deeper", "a.pdf", content("x")))
        .hasMessageContaining("symbolic link");
    assertThat(save("a.pdf", "x")).isEqualTo("a (2).pdf");
    assertThat(outside).isEmptyDirectory();
  }

  @Test
  void theDirectoryItselfMayBeALink() throws IOException {
    Files.createSymbolicLink(bills, Files.createDirectory(folder.resolve("real")));
    save("a.pdf", "x");
    assertThat(folder.resolve("real/a.pdf")).hasContent("x");
  }

  @Test
  void aNameThatIsNotOneHarmlessLevelIsRefused() {
    for (String name :
        List.of("", "..", "../a", "/a", "a/b", "a\\b", ".profile", "a\nb", "ü".repeat(101))) {
      assertThatThrownBy(() -> save(name, "x")).as(name).hasMessageContaining("cannot be the name");
    }
    for (String subfolder : List.of("..", "a/../..", "/a", "a//b", ".ssh")) {
      assertThatThrownBy(() -> files.save("bills", subfolder, "a", content("x")))
          .as(subfolder)
          .hasMessageContaining("cannot be the name");
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aMissingParentOrNameSaysWhatToDo() {
    assertThatThrownBy(() -> files.save("far", "", "a", content("x")))
        .hasMessageContaining("mount it");
    assertThatThrownBy(() -> files.save("other", "", "a", content("x")))
        .hasMessageContaining("[accounts.home.directories]");
    assertThat(folder).isEmptyDirectory();
  }
}
