package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;

/** What providers are reported to do, simulated, through whole passes. */
class ProviderTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"LABELS", "MERGES_APPEND", "INBOX_PREFIX", "ONE_FOLDER", "RESIZES_COPIES"})
  void filingAndUndoWorkWithEachQuirk(Quirk quirk) {
    try (Rig rig = new Rig(BENCH, quirk)) {
      rig.agent.configure(quirk == Quirk.INEXACT_SIZE ? "provider = \"outlook\"" : "", "");
      rig.deliver("old");
      rig.filtering(
          """
          if header :is "subject" "a" { fileinto :flags "\\\\Seen" "Folders/A"; keep; }
          elsif body :contains "text of b" { fileinto :copy "Folders/A"; }
          else { fileinto "Folders/B"; }
          """);
      rig.deliver("a", "b", "c", "d");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible())
          .containsExactly(
              "Folders/A: a \\Seen",
              "Folders/A: b",
              "Folders/B: c",
              "Folders/B: d",
              "INBOX: a",
              "INBOX: b",
              "INBOX: old");
      assertThat(rig.agent.undo().exit()).isZero();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible())
          .containsExactly("INBOX: a", "INBOX: b", "INBOX: c", "INBOX: d", "INBOX: old");
    }
  }

  @Test
  void moveIsUsedThoughItIsNamedOnlyAfterLogin() {
    try (Rig rig = new Rig(BENCH, Quirk.SILENT_CAPABILITIES).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.agent.run();
      assertThat(rig.imap.commandNames()).contains("UID MOVE");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Deleted Messages", "Deleted Items", "Trash"})
  void theTrashIsFoundByItsNameWhereNoAttributeTells(String name) {
    try (Rig rig = new Rig(BENCH, Quirk.NO_SPECIAL_USE).filtering("discard;")) {
      rig.account.create(name);
      rig.deliver("a");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly(name + ": a");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"UNAVAILABLE", "SPOILS_FETCH", "NO_DATA", "NO_BODY"})
  void aMessageThatCannotBeReadIsToldOfAndFilteredOnceItCan(Mail.Trouble trouble) {
    try (Rig rig =
        new Rig(BENCH)
            .filtering("if body :contains \"text\" { fileinto \"A\"; } else { discard; }")) {
      rig.deliver("a", "b", "c");
      rig.account.mail("INBOX", "b").trouble(trouble);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      rig.deliver("d");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "A: c", "A: d", "INBOX: b");
      rig.account.mail("INBOX", "b").trouble(Mail.Trouble.NONE);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).containsExactly("a", "c", "d", "b");
    }
  }

  @Test
  void aMessageThatCanNeverBeReadIsSetAsideInTheEnd() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.account.deliver("a").trouble(Mail.Trouble.UNAVAILABLE);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      rig.agent.pass(Duration.ofHours(73));
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      assertThat(rig.agent.run().exit()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"BAD_DATE", "STRANGE_ITEM"})
  void anItemThatDoesNotParseCostsNoMessage(Mail.Trouble trouble) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a", "b", "c");
      rig.account.mail("INBOX", "b").trouble(trouble);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "A: b", "A: c");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UID FETCH", "UID SEARCH", "STATUS", "LIST"})
  void anOkWithNoDataSkipsNoMail(String command) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.account.create("A");
      rig.deliver("a", "b");
      rig.imap.faults().once(command, Fault.reply("OK done"));
      rig.agent.run();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "A: b", "INBOX: a", "INBOX: b");
    }
  }

  @Test
  void throttlingIsWaitedOut() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      Instant free = rig.agent.now().plusMillis(4500);
      AtomicInteger tooEarly = new AtomicInteger();
      Fault throttled =
          Fault.reply("BAD Request is throttled. Suggested Backoff Time: 4500 milliseconds");
      rig.imap
          .faults()
          .always(
              command -> command.name().equals("UID MOVE") && rig.agent.now().isBefore(free),
              throttled.preceded(tooEarly::incrementAndGet));
      assertThat(rig.agent.run().exit()).isIn(0, 3);
      assertThat(tooEarly).hasValue(1);
      rig.agent.pass(Duration.ofSeconds(5));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"LIST", "SELECT", "UID FETCH", "CREATE", "UID COPY", "UID MOVE"})
  void aByeOrALostLoginInAnyCommandIsNoRefusalForGood(String command) {
    for (Fault fault :
        List.of(
            Fault.bye("Session invalidated - AccessTokenExpired").after(Fault.Effect.ALL),
            Fault.reply("BAD User is authenticated but not connected."))) {
      try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\"; fileinto \"B\";")) {
        rig.deliver("a");
        rig.restart();
        rig.imap.faults().once(command, fault);
        assertThat(rig.agent.run().exit()).isIn(0, 3);
        assertThat(rig.imap.faults().pending()).isFalse();
        assertThat(rig.agent.run().exit()).isZero();
        assertThat(rig.visible()).containsExactly("A: a", "B: a");
      }
    }
  }

  @Test
  void aWrongPasswordIsTriedOnceHoweverManyFoldersAreWatched() {
    try (Rig rig = new Rig(BENCH)) {
      rig.account.create("Other");
      rig.agent.configure("mailboxes = [\"INBOX\", \"Other\"]", "");
      rig.filtering("keep;").imap.secret("changed");
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.imap.commandNames())
          .filteredOn(name -> name.matches("LOGIN|AUTHENTICATE"))
          .hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"'', 8000", "provider = \"yahoo\", 1000"})
  void commandsStayWithinTheServersLimits(String setting, int octets) {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure(setting, "");
      rig.imap.commandLimit(octets);
      rig.imap.messageLimit(1000);
      rig.filtering("fileinto \"A\";");
      for (int i = 0; i < 1200; i++) {
        rig.account.skipUids("INBOX", i == 0 ? 1_000_000_000 : 1);
        rig.deliver("m" + i);
      }
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).hasSize(1200);
    }
  }

  @Test
  void aFieldThatHeaderFieldsLeavesOutIsStillSeen() {
    try (Rig rig = new Rig(BENCH, Quirk.INCOMPLETE_HEADER_FIELDS)) {
      rig.agent.configure("provider = \"yahoo\"", "");
      rig.filtering("if exists \"list-unsubscribe\" { fileinto \"News\"; }");
      rig.account.deliver("INBOX", Mail.text("a", "List-Unsubscribe: <mailto:off@example.com>"));
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("News: a");
    }
  }

  @Test
  void oldMailThatSlidesIntoViewIsNotNew() {
    try (Rig rig = new Rig(BENCH)) {
      rig.imap.window(3);
      rig.deliver(5);
      rig.filtering("fileinto \"A\";").deliver("a", "b");
      rig.agent.run();
      rig.agent.run();
      assertThat(rig.account.subjects("A")).containsExactly("a", "b");
    }
  }

  @Tag("long")
  @Test
  void newMailBeyondWhatTheServerShowsIsNotSkippedInSilence() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("provider = \"yahoo\"", "");
      rig.imap.window(10_000);
      rig.filtering("keep;").deliver(10_005);
      assertThat(rig.agent.run().told()).contains("apply");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "fileinto \"A\"; fileinto \"[Gmail]/Bin\";",
        "fileinto :copy :flags \"\\\\Seen\" \"A\";"
      })
  void theUserIsToldWhatLabelsMadeUsLeaveOut(String script) {
    try (Rig rig = new Rig(BENCH, Quirk.LABELS).filtering(script)) {
      rig.deliver("a");
      assertThat(rig.agent.run().logged())
          .singleElement()
          .asString()
          .containsAnyOf("not stored in [Gmail]/Bin", "left out");
    }
  }

  @Test
  void aServerThatRefusesEveryFetchIsNotAskedForEachMessage() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver(500);
      rig.imap.faults().always("UID FETCH", Fault.reply("NO [UNAVAILABLE] Server error"));
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.imap.commandNames()).filteredOn("UID FETCH"::equals).hasSizeLessThan(60);
      rig.imap.faults().clear();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).hasSize(500);
    }
  }

  @Test
  void aBadMessageInEveryPartOfAFetchCostsTheOthersNothing() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver(100);
      for (int i = 0; i < 100; i += 5) {
        rig.account.mail("INBOX", "m" + i).trouble(Mail.Trouble.SPOILS_FETCH);
      }
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.account.subjects("A")).hasSize(80);
    }
  }

  @Test
  void largeHeadersAreReadWholeAndNotAgainAndAgain() {
    String to = "Cc: " + "person@example.com,\r\n ".repeat(3000) + "last@example.com";
    try (Rig rig =
        new Rig(BENCH).filtering("if header :contains \"cc\" \"last@\" { fileinto \"A\"; }")) {
      for (int i = 0; i < 1000; i++) {
        rig.account.deliver("INBOX", i % 10 == 0 ? Mail.text("m" + i) : Mail.text("m" + i, to));
      }
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).hasSize(900);
      assertThat(rig.imap.fetchedOctets()).isLessThan(900L * to.length() * 16 / 10);
    }
  }

  @Test
  void aMessageThatTheTemporaryFolderDoesNotTakeHoldsNoOtherBack(@TempDir Path folder) {
    try (Rig rig = new Rig(BENCH).filtering("if body :contains \"text\" { fileinto \"A\"; }")) {
      rig.deliver("a");
      rig.account.deliver("INBOX", Mail.text("large") + "a long line\r\n".repeat(400_000));
      rig.deliver("z");
      String usual = System.setProperty("java.io.tmpdir", folder.resolve("missing").toString());
      try {
        assertThat(rig.agent.run().exit()).isEqualTo(3);
      } finally {
        System.setProperty("java.io.tmpdir", usual);
      }
      assertThat(rig.visible()).containsExactly("A: a", "A: z", "INBOX: large");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).contains("large");
    }
  }
}
