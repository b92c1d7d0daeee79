package org.sievewatch.app.cli.script;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

class OldFolderNamesTest {
  private final ScriptedImap server = new ScriptedImap();
  @TempDir Path folder;
  private Path config;

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void previewTheTestAndTheFilingAgreeOnTheFolder() throws IOException {
    server.account().create("Lists");
    server.account().deliver("INBOX", Mail.text("m"));
    List<String> folders = List.copyOf(server.account().folders());
    configure("if mailboxexists \"INBOX.lists\" { fileinto \"INBOX.lists\"; }");

    assertThat(run("preview").out()).containsPattern("1  Lists\\b");
    assertThat(run("apply").code()).isZero();

    assertThat(server.account().mail("Lists")).hasSize(1);
    assertThat(server.account().folders()).isEqualTo(folders);
  }

  @ParameterizedTest
  @CsvSource({
    "Büro/x,      B&APw-ro/x, Büro/x,      Büro/x",
    "B&APw-ro/x,  Büro/x,     Büro/x,      Büro/x",
    "Work,        work,       Work,        Work",
    "Lists/dev,   INBOX.Lists.dev, Lists/dev, Lists/dev",
    "Büro/x,      büro/y,     Büro/x,      Büro/y",
    "Büro/x,      büro,       Büro/x,      Büro"
  })
  void twoSpellingsThatAreNewInOneBatchMakeOneFolder(
      String first, String second, String firstMade, String secondMade) throws IOException {
    configure(
        "if header :is \"subject\" \"a\" { fileinto \"%s\"; } else { fileinto \"%s\"; }"
            .formatted(first, second));
    Stream.of("a", "b").forEach(server.account()::deliver);

    assertThat(run("apply").code()).isZero();

    assertThat(server.account().contents())
        .containsExactlyInAnyOrder(firstMade + ": a", secondMade + ": b");
  }

  @Test
  void twoSpellingsForOneMessageStoreItOnce() throws IOException {
    configure("if mailboxexists \"BÜRO\" { stop; } fileinto \"Büro\"; fileinto \"B&APw-ro\";");
    server.account().deliver("a");

    assertThat(run("apply").code()).isZero();

    assertThat(server.account().contents()).containsExactly("Büro: a");
  }

  @ParameterizedTest
  @CsvSource({
    "friends,       Friends, ''",
    "friends,       Friends, fileinto \"Copies\";",
    "INBOX.Friends, Friends, ''",
    "B&APw-ro,      Büro,    fileinto \"Copies\";",
    "\\Junk,       Junk,    ''"
  })
  void logAndUndoFindAFolderByTheScriptsName(String name, String onServer, String more)
      throws IOException {
    server.account().create(onServer);
    configure(
        """
        if header :is "subject" "by name" { %s fileinto "%s"; }
        elsif header :is "subject" "exactly" { fileinto "%s"; }
        else { fileinto "Other"; }
        """
            .formatted(more, name.replace("\\", "\\\\"), onServer));
    Stream.of("by name", "exactly", "elsewhere").forEach(server.account()::deliver);
    run("apply");

    assertThat(run("log", "--to", name).out())
        .contains("by name", "exactly")
        .doesNotContain("elsewhere");
    assertThat(run("undo", "--to", name).code()).isZero();

    assertThat(server.account().contents())
        .containsExactlyInAnyOrder("INBOX: by name", "INBOX: exactly", "Other: elsewhere");
  }

  @Test
  void undoNeitherGuessesAFolderNorMixesTwoUp() throws IOException {
    server.account().create("Friends");
    configure("fileinto \"friends\";");
    server.account().deliver("a");
    run("apply");
    assertThat(run("undo", "--to", "FRIENDS").out()).contains("Nothing to undo");
    server.account().create("friends");
    server.account().deliver("b");
    run("apply");

    run("undo", "--to", "friends");

    assertThat(server.account().contents()).containsExactlyInAnyOrder("Friends: a", "INBOX: b");
  }

  private void configure(String rules) throws IOException {
    config = Accounts.write(folder, server, "require [\"fileinto\", \"mailbox\"];\n" + rules, "");
  }

  private Cli run(String... words) {
    return Cli.run(Stream.concat(Stream.of(words), Stream.of("--config", config)).toArray());
  }
}
