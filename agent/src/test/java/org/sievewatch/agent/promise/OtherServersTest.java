package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;

/** What Cyrus, Courier, Mailutils and Proton Bridge do, simulated, through whole passes. */
class OtherServersTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  @ParameterizedTest
  @CsvSource({
    "Invalid mailbox name, 1",
    "Cannot create this folder., 1",
    "Permission denied, 1",
    "System I/O error, 3"
  })
  void aNameThatAServerCanNeverTakeIsNotTriedAgain(String refusal, int exit) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"100%\";")) {
      rig.imap.faults().always("CREATE", Fault.reply("NO " + refusal));
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isEqualTo(exit);
      assertThat(rig.agent.run().exit()).isEqualTo(exit == 1 ? 0 : 3);
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "addheader \"X-Edit\" \"1\";"})
  void aKeywordForWhichAFolderHasNoRoomIsLeftOut(String edit) {
    try (Rig rig = new Rig(BENCH, Quirk.FEW_KEYWORDS)) {
      rig.account.deliver("A", Mail.text("old"), "one", "two");
      rig.filtering(edit + "fileinto :flags [\"\\\\Seen\", \"two\", \"three\"] \"A\";");
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).contains("A: a \\Seen two").doesNotContain("INBOX: a");
    }
  }

  @Test
  void aFolderIsFoundByItsId() {
    try (Rig rig = new Rig(BENCH, Quirk.OBJECTID)) {
      rig.account.create("Renamed");
      rig.filtering("keep;").deliver("a");
      rig.agent.script(
          "require \"mailboxid\"; fileinto :mailboxid \"%s\" \"Old\";"
              .formatted(rig.account.mailboxId("Renamed")));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("Renamed: a");
    }
  }

  @Test
  void theUserIsToldWhatProtonMadeUsLeaveOut() {
    try (Rig rig = new Rig(BENCH, Quirk.ONE_FOLDER)) {
      rig.agent.configure("provider = \"proton\"", "");
      rig.filtering("fileinto :copy \"Work\";").deliver("a");
      assertThat(rig.agent.run().logged())
          .singleElement()
          .asString()
          .contains("not stored in Folders/Work", "name a label");
    }
  }

  @Test
  void aSearchThatFindsNothingInAFullFolderIsNoSuccess() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.imap.faults().always("UID SEARCH", Fault.reply("* SEARCH", "OK done"));
      rig.deliver("a");
      TestAgent.Result run = rig.agent.run();
      assertThat(run.exit()).isEqualTo(3);
      assertThat(run.told()).contains("finds no message");
    }
  }

  @Test
  void whatWasRefusedBehindASelectIsAskedAgain() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.imap.faults().once("UID SEARCH", Fault.reply("BAD Unsupported command"));
      rig.imap.faults().once("UID FETCH", Fault.reply("BAD Unsupported command"));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a");
      assertThat(rig.imap.commandNames())
          .filteredOn(name -> name.matches("LOGIN|AUTHENTICATE"))
          .hasSize(1);
    }
  }

  @Test
  void undoFindsAMessageWhoseSizeHasChanged() {
    try (Rig rig = new Rig(BENCH, Quirk.RESIZES_COPIES, Quirk.NO_MOVE, Quirk.NO_UIDPLUS)) {
      rig.filtering("fileinto \"A\"; fileinto \"B\";").deliver("a");
      rig.agent.run();
      assertThat(rig.agent.undo().exit()).isZero();
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }
}
