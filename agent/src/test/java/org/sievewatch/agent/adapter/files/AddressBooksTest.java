package org.sievewatch.agent.adapter.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.testing.Jvm;

class AddressBooksTest {
  @TempDir Path folder;
  private int edits;

  private Path save(byte[] content) throws IOException {
    Path file = Files.write(folder.resolve("list.txt"), content);
    return Files.setLastModifiedTime(file, FileTime.fromMillis(++edits * 10_000L));
  }

  private Path save(String content) throws IOException {
    return save(content.getBytes(UTF_8));
  }

  private static AddressBooks books(Path file) {
    AddressBooks books = new AddressBooks(Map.of("blocked", file));
    assertThat(books.refresh()).isEmpty();
    return books;
  }

  private static Collection<String> members(AddressBooks books) {
    return books.list("blocked").orElseThrow().members();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a@example.com\nb@example.net",
        "\uFEFF# people\r\n\r\n  a@example.com  \r\n\tb@example.net # since c@example.org\r\n",
        "a@example.com\rb@example.net\rA@EXAMPLE.COM\r",
        "Shop #2 <a@example.com>\n\"c@example.org, or so\" <b@example.net>\n",
        "A <a@example.com>; b@example.net (B),\n",
        "\"Doe, A\",\"a@example.com\",12\nB;b@example.net;\n",
        "mailto:a@example.com\u00A0\n'b@example.net'\n",
        "BEGIN:VCARD\r\nNOTE:not c@example.org\r\n EMAIL:d@example.org\r\nEMAIL;TYPE=\"a:b\":a@exam\r\n"
            + " ple.com\r\nEND:VCARD\r\nbegin:vcard\nitem1.email;type=pref:b@example.net\nend:vcard"
      })
  void readsEveryForm(String text) throws IOException {
    assertThat(members(books(save(text)))).containsExactly("a@example.com", "b@example.net");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "cp1252"})
  void readsEveryEncoding(String charset) throws IOException {
    assertThat(members(books(save("jö@example.com\r\n".getBytes(charset)))))
        .containsExactly("jö@example.com");
  }

  @Test
  void findsAddressesDomainsAndOtherValuesInAnyCase() throws IOException {
    var list =
        books(save("Ann@Example.com\n*@spam.example\nexample.net\n2026-12-25\n"))
            .list("Blocked")
            .orElseThrow();
    assertThat(list.find("ann@example.COM")).contains("Ann@Example.com");
    assertThat(list.find("x@SPAM.example")).contains("@spam.example");
    assertThat(list.find("spam.example")).contains("@spam.example");
    assertThat(list.find("2026-12-25")).isPresent();
    assertThat(list.find("example.net")).isPresent();
    assertThat(list.find("x@example.net")).isEmpty();
    assertThat(list.find("x@notspam.example")).isEmpty();
    assertThat(list.find("")).isEmpty();
  }

  @Test
  void takesAnEditButKeepsTheLastGoodContentThroughABadOne() throws IOException {
    AddressBooks books = books(save("a@example.com"));
    Path file = save("b@example.com");
    assertThat(books.refresh()).isEmpty();
    for (String bad : List.of("", "\uFEFF\n", "BEGIN:VCARD\nEMAIL:c@exa", "PK\3\4\0\0")) {
      save(bad);
      assertThat(books.refresh()).singleElement().asString().contains("is still used");
      assertThat(members(books)).containsExactly("b@example.com");
    }
    Files.delete(file);
    assertThat(books.refresh()).singleElement().asString().contains("no such file");
    assertThat(members(books)).containsExactly("b@example.com");
    save("# nobody\n");
    assertThat(books.refresh()).isEmpty();
    assertThat(members(books)).isEmpty();
  }

  @Test
  void aFileThatWasNeverReadIsAConfigurationError() {
    assertThatThrownBy(() -> books(folder.resolve("absent.txt")))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("\"blocked\"", "absent.txt", "no such file");
  }

  @Test
  void holdsAHundredThousandAndRereadsOnlyAfterAnEdit() throws IOException {
    AddressBooks books =
        books(
            save(
                IntStream.range(0, 100_000)
                    .mapToObj(n -> "u" + n + "@example.com\n")
                    .collect(Collectors.joining())));
    var list = books.list("blocked").orElseThrow();
    assertThat(
            IntStream.range(0, 200_000)
                .filter(n -> list.find("U" + n + "@example.com").isPresent())
                .count())
        .isEqualTo(100_000);
    books.refresh();
    assertThat(books.list("blocked")).containsSame(list);
  }

  @ParameterizedTest
  @CsvSource({"-Xmx128m, 1000000", "-Xmx24m, raise -Xmx"})
  void aMillionAddressesFitASmallHeapOrAreRefusedInWords(String heap, String said)
      throws Exception {
    Path file = folder.resolve("million.txt");
    Files.write(
        file,
        (Iterable<String>)
            IntStream.range(0, 1_000_000).mapToObj(n -> "person" + n + "@example.com")::iterator);
    Process counter =
        Jvm.of(List.of(heap), CountMembers.class, file.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(counter.getInputStream().readAllBytes(), UTF_8)).contains(said);
    assertThat(counter.waitFor()).isZero();
  }

  /** Runs in a process with a small heap. */
  static final class CountMembers {
    public static void main(String[] arguments) {
      AddressBooks books = new AddressBooks(Map.of("blocked", Path.of(arguments[0])));
      try {
        books.refresh();
        System.out.println(members(books).size());
      } catch (Failure refused) {
        System.out.println(refused.getMessage());
      }
    }
  }
}
