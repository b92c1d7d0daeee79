package org.sievewatch.agent.filter.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.testing.Accounts;

class FolderNamesTest {
  /** Each folder is its name, and after a colon its attribute. */
  private static FolderNames names(
      String prefix, String separator, String folders, boolean ignoresCase, String keys) {
    List<FolderTree.Folder> listed =
        Stream.of(folders.split(";"))
            .map(folder -> folder.split(":"))
            .map(
                parts ->
                    new FolderTree.Folder(parts[0], parts.length > 1 ? Set.of(parts[1]) : Set.of()))
            .toList();
    return new FolderNames(
        new FolderTree(prefix, separator, listed), Accounts.with(keys), () -> ignoresCase);
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      '',     /,  INBOX,            Lists/dev,        Lists/dev
      '',     .,  INBOX,            Lists/dev,        Lists.dev
      '',     .,  INBOX,            Lists.dev,        Lists.dev
      '',     /,  INBOX,            Lists.dev,        Lists.dev
      '',     '', INBOX,            Lists/dev,        Lists/dev
      '',     /,  INBOX,            /Lists//dev/,     Lists/dev
      '',     /,  INBOX,            inbox,            INBOX
      '',     /,  INBOX,            Inbox/old,        INBOX/old
      '',     /,  INBOX;Lists,      lists,            lists
      INBOX., .,  INBOX,            Lists/dev,        INBOX.Lists.dev
      INBOX., .,  INBOX,            INBOX/Lists,      INBOX.Lists
      INBOX., .,  INBOX,            inbox.Lists,      INBOX.Lists
      INBOX., .,  INBOX,            Inboxes,          INBOX.Inboxes
      INBOX., .,  INBOX;shared.all, shared/all,       shared.all
      Mail/,  /,  INBOX,            Mail/Lists,       Mail/Lists
      """)
  void mapsANameToTheServers(
      String prefix, String separator, String folders, String name, String wanted) {
    assertThat(names(prefix, separator, folders, false, "").resolve(name)).isEqualTo(wanted);
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          '',     /,  Büro,                 B&APw-ro,         Büro
          '',     /,  Büro;B&APw-ro,        B&APw-ro,         B&APw-ro
          '',     /,  INBOX,                B&APw-ro/x,       Büro/x
          '',     '', INBOX,                B&APw-ro/x,       Büro/x
          '',     /,  B&APw-ro,             B&APw-ro/&APw-,   B&APw-ro/ü
          INBOX., .,  INBOX,                B&APw-ro/x,       INBOX.Büro.x
          '',     /,  R&D,                  R&-D,             R&D
          '',     /,  Büro,                 INBOX.b&APw-RO,   Büro
          '',     /,  Lists,                INBOX.Lists,      Lists
          '',     /,  Lists;lists,          INBOX.Lists,      Lists
          '',     /,  Lists/dev,            INBOX.Lists.dev,  Lists/dev
          '',     /,  Lists/dev,            Lists.dev,        Lists/dev
          '',     .,  Lists.dev,            INBOX/Lists/dev,  Lists.dev
          '',     /,  INBOX/Lists,          Lists,            INBOX/Lists
          '',     /,  Trash,                trash,            Trash
          '',     /,  Trash;trash,          trash,            trash
          '',     /,  Work;WORK,            work,             work
          '',     /,  Lists,                lists/new,        Lists/new
          '',     /,  INBOX;Lists,          INBOX/new,        INBOX/new
          '',     /,  Lists:\\noselect,     lists,            lists
          '',     /,  Spam:\\junk,          \\Junk,           Spam
          '',     /,  junk,                 \\Junk,           junk
          '',     /,  INBOX,                \\Junk,           Junk
          '',     /,  Deleted Items,        \\trash,          Deleted Items
          '',     /,  Spam:\\junk,          Junk,             Junk
          INBOX., .,  INBOX.Trash,          trash,            INBOX.Trash
          INBOX., .,  INBOX.Büro,           INBOX.B&APw-ro,   INBOX.Büro
          """)
  void aScriptsNameFindsTheFolderThatItMeans(
      String prefix, String separator, String folders, String name, String wanted) {
    assertThat(names(prefix, separator, folders, false, "").resolveForScript(name))
        .isEqualTo(wanted);
  }

  @Test
  void anEncodedNameCannotHideALineSeparator() {
    assertThatThrownBy(() -> names("", "/", "INBOX", false, "").resolveForScript("a&ICg-b"))
        .isInstanceOf(BadFolder.class);
  }

  @Test
  void whereCaseIsIgnoredTwoSpellingsAreOneFolder() {
    FolderNames names = names("", "/", "INBOX;Lists", true, "");
    assertThat(Stream.of("LISTS", "New", "new").map(names::resolve))
        .containsExactly("Lists", "New", "New");
  }

  @ParameterizedTest
  @CsvSource({
    "Bills, Folders/Bills",
    "Folders/Bills, Folders/Bills",
    "Labels/Work, Labels/Work",
    "Archive, Archive"
  })
  void protonBridgeGetsNewFoldersWhereItTakesThem(String name, String wanted) {
    assertThat(
            names(
                    "",
                    "/",
                    "INBOX;Archive;Folders:\\noselect;Labels:\\noselect",
                    false,
                    "provider = 'proton'")
                .resolve(name))
        .isEqualTo(wanted);
  }

  static Stream<Arguments> badNames() {
    return Stream.of(
        Arguments.of("", "has no name"),
        Arguments.of("//", "has no name"),
        Arguments.of("a/../b", "\"..\" as a level"),
        Arguments.of("a\r\nb", "control character"),
        Arguments.of("a\u009bb", "control character"),
        Arguments.of("é".repeat(501), "over 1000 bytes"),
        Arguments.of("a/".repeat(21), "over 20 levels"));
  }

  @ParameterizedTest
  @MethodSource("badNames")
  void refusesANameThatIsNone(String name, String cause) {
    assertThatThrownBy(() -> names("", ".", "INBOX", false, "").resolve(name))
        .isInstanceOf(BadFolder.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      '',     INBOX;Trash;Bin:\\trash,    '',              Bin
      '',     INBOX;Bin:\\trash,          trash = "Gone",  Gone
      '',     INBOX;deleted items,        '',              deleted items
      INBOX., INBOX;INBOX.Papierkorb,     '',              INBOX.Papierkorb
      INBOX., INBOX,                      '',              INBOX.Trash
      """)
  void findsTheTrash(String prefix, String folders, String keys, String wanted) {
    assertThat(names(prefix, ".", folders, false, keys).trash()).isEqualTo(wanted);
  }
}
