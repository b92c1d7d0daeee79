package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The recipes on mail that the samples lack, and in a script that has more rules below them. */
class RecipeCasesTest {
  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({
    "block-list, spam, discard",
    "block-folder, spam, discard",
    "screener, spam, discard",
    "screener, invoice, Screener",
    "spam, spam, Junk",
    "spam, invoice, Suspect",
    "attachments, spam, Quarantine"
  })
  void mailThatIsHeldBackReachesNoLaterRule(String recipe, String mail, String expected)
      throws IOException {
    Path script = temp.resolve("joined.sieve");
    Files.writeString(script, Files.readString(recipe(recipe)) + "keep;\n");

    assertThat(actions(script, Path.of("mail", mail + ".eml")))
        .singleElement()
        .asString()
        .contains(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "Kafka <dev.kafka.apache.org>, Lists/dev.kafka.apache.org",
    "<Dev.Maven.apache.org>, Lists/dev.maven.apache.org",
    "<dev.lists.example.org>, Lists/dev.lists.example.org",
    "<dev.lists.example.net>, Lists/dev.lists.example.net"
  })
  void listsWhoseIdsBeginAlikeGetAFolderEach(String id, String folder) throws IOException {
    Path mail = Files.writeString(temp.resolve("m.eml"), "Subject: Hi\nList-Id: " + id + "\n\n");

    assertThat(actions(recipe("lists"), mail)).containsExactly("fileinto \"" + folder + "\"");
  }

  @ParameterizedTest
  @CsvSource({
    "application/pdf, attachment",
    "application/octet-stream; name=july.pdf, attachment",
    "application/octet-stream, attachment; filename=JULY.PDF"
  })
  void anInvoiceIsKnownByItsTypeOrItsName(String type, String disposition) throws IOException {
    assertThat(actions(recipe("attachments"), invoice(type, disposition)))
        .containsExactly("fileinto \"Invoices\"");
  }

  @Test
  void anotherKindOfFileIsNoInvoice() throws IOException {
    Path mail = invoice("application/octet-stream", "attachment; filename=july.zip");

    assertThat(actions(recipe("attachments"), mail)).containsExactly("keep");
  }

  private Path invoice(String type, String disposition) throws IOException {
    return Files.writeString(
        temp.resolve("m.eml"),
        Files.readString(Path.of("mail/invoice.eml"))
            .replace(
                "application/pdf; name=\"july.pdf\"",
                type + "\nContent-Disposition: " + disposition));
  }

  private static Path recipe(String name) {
    return Path.of("recipes", name + ".sieve");
  }

  private static List<String> actions(Path script, Path mail) {
    return InProcess.run(
            "test",
            script.toString(),
            mail.toString(),
            "--list=blocked=recipes/blocked.txt",
            "--list=approved=recipes/friends.txt",
            "--list=known=recipes/friends.txt")
        .lines()
        .skip(1)
        .map(String::strip)
        .toList();
  }
}
