package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;
import org.sievewatch.agent.testing.imap.ScriptedImap;

/** How the account that mail is filed into finds its copy, also if its server changes the date. */
class TargetAccountTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final String FILES_AND_SENDS =
      "fileinto \"Got\"; redirect :copy \"friend@example.net\";";

  @Test
  void aRedatedCopyIsStillOldMailAndCanBeTakenBack() {
    try (Rig rig = across(FILES_AND_SENDS, Quirk.REDATES_APPEND)) {
      deliverOld(rig, "a");
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(rig.agent.runOther().exit()).isZero();
      assertThat(far(rig).account().contents()).containsExactly("Got: a");
      assertThat(rig.smtp.sent()).isEmpty();
      assertThat(rig.agent.undo().exit()).isZero();
      assertThat(rig.visible()).containsExactly("Old: a");
      assertThat(far(rig).account().contents()).isEmpty();
    }
  }

  @Test
  void aRedatedCopyIsFoundThoughTheServerNamesNoUid() {
    try (Rig rig = across("", Quirk.REDATES_APPEND, Quirk.NO_COPYUID)) {
      deliverOld(rig, "a", "b");
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(rig.visible()).containsExactly("Trash: a", "Trash: b");
      assertThat(far(rig).account().subjects("INBOX")).containsExactly("a", "b");
    }
  }

  @Test
  void aRedatedCopyIsNotStoredAgainAfterALostReply() {
    try (Rig rig = across("", Quirk.REDATES_APPEND)) {
      deliverOld(rig, "a", "b", "c");
      far(rig).faults().once("APPEND", Fault.ALL_REPLIES_LOST);
      assertThat(rig.agent.apply("Old").exit()).isEqualTo(3);
      rig.agent.restart();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(far(rig).account().subjects("INBOX")).containsExactly("a", "b", "c");
      assertThat(rig.visible()).containsExactly("Trash: a", "Trash: b", "Trash: c");
    }
  }

  @Test
  void aRedatedCopyIsLeftAloneUntilItHasBeenReadBack() {
    try (Rig rig = across(FILES_AND_SENDS, Quirk.REDATES_APPEND)) {
      deliverOld(rig, "a");
      far(rig).faults().once("APPEND", Fault.REPLY_LOST);
      rig.agent.apply("Old");
      rig.agent.runOther();
      assertThat(far(rig).account().contents()).containsExactly("INBOX: a");
      assertThat(rig.agent.run().exit()).isZero();
      rig.agent.runOther();
      assertThat(far(rig).account().contents()).containsExactly("Got: a");
      assertThat(rig.smtp.sent()).isEmpty();
    }
  }

  @Test
  void aRedatedCopyIsNotMadeAgainForAnOriginalThatWasPutBack() {
    try (Rig rig = across("fileinto \"Got\";", Quirk.REDATES_APPEND)) {
      deliverOld(rig, "a");
      rig.agent.apply("Old");
      rig.agent.runOther();
      rig.account.drag("Trash", "a", "Old");
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(far(rig).account().contents()).containsExactly("Got: a");
      assertThat(rig.visible()).containsExactly("Trash: a");
    }
  }

  @Test
  void whatTheOtherAccountWasSentItselfIsNotTakenForTheCopy() {
    try (Rig rig = across("fileinto \"Got\";")) {
      deliverOld(rig, "a");
      far(rig).faults().once("APPEND", Fault.CUT_BEFORE);
      rig.agent.apply("Old");
      far(rig).account().deliver("INBOX", Mail.text("a", "Delivered-To: far@example.org"));
      rig.agent.runOther();
      assertThat(rig.agent.run().exit()).isZero();
      rig.agent.runOther();
      assertThat(far(rig).account().contents()).containsExactly("Got: a", "Got: a");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void equalMessagesOfTwoDatesGetACopyEach(boolean redates) {
    try (Rig rig = redates ? across("", Quirk.REDATES_APPEND) : across("")) {
      deliverOld(rig, "a");
      rig.agent.pass(Duration.ofHours(1));
      deliverOld(rig, "a");
      far(rig).faults().once("APPEND", Fault.reply("NO [UNAVAILABLE] Later"));
      assertThat(rig.agent.apply("Old").exit()).isEqualTo(3);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(far(rig).account().subjects("INBOX")).containsExactly("a", "a");
    }
  }

  @Test
  void mailThatWentBackIsStoredAnewThoughTheTrashThereHasItsFirstCopy() {
    try (Rig rig = across("fileinto :account \"home\" \"Old\";")) {
      deliverOld(rig, "a");
      rig.agent.apply("Old");
      rig.agent.runOther();
      assertThat(rig.agent.applyOther("INBOX").exit()).isZero();
      assertThat(far(rig).account().contents()).containsExactly("Trash: a");
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(far(rig).account().contents()).containsExactly("INBOX: a", "Trash: a");
      rig.agent.runOther();
      assertThat(rig.agent.applyOther("INBOX").exit()).isZero();
      assertThat(rig.account.subjects("Old")).containsExactly("a");
    }
  }

  @Test
  void aMessageIsNotItsOwnCopyWhereTwoLoginsReachOneMailbox(@TempDir Path folder)
      throws IOException {
    Path script = Files.writeString(folder.resolve("alias.sieve"), "keep;");
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.addTables(
          "files_into = ['alias']",
          """
          [accounts.alias]
          address = "alias@example.org"
          script = '%s'
          imap = { host = "127.0.0.1", port = %d, security = "none", user = "%s", password = "%s" }
          """
              .formatted(script, rig.imap.port(), BENCH.newUser(), ScriptedImap.PASSWORD));
      rig.filtering("fileinto :account \"alias\" \"Old\";");
      deliverOld(rig, "a");
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(rig.account.subjects("Old")).containsExactly("a");
    }
  }

  /** A poll passes over a folder that has no new UID, so only the whole pass can take it up. */
  @Test
  void aPollThatFindsAnArrivingCopyAsksForAWholePass() {
    try (Rig rig = across(FILES_AND_SENDS)) {
      rig.deliver("a");
      far(rig).faults().once("APPEND", Fault.REPLY_LOST);
      rig.agent.run();
      assertThat(rig.agent.pollOther().workLeft()).isTrue();
      assertThat(far(rig).account().contents()).containsExactly("INBOX: a");
      assertThat(rig.agent.run().exit()).isZero();
      rig.agent.runOther();
      rig.deliver("b");
      rig.agent.run();
      assertThat(rig.agent.pollOther().workLeft()).isFalse();
      assertThat(far(rig).account().contents()).containsExactly("Got: a", "Got: b");
      assertThat(rig.smtp.sent()).hasSize(2);
    }
  }

  @Test
  void twoSpellingsOfANewFolderMakeOneThere() {
    try (Rig rig =
        across("")
            .filtering(
                """
                if header :is "subject" "a" { fileinto :account "far" "Work"; }
                else { fileinto :account "far" "work"; }
                """)) {
      deliverOld(rig, "a", "b");
      assertThat(rig.agent.apply("Old").exit()).isZero();
      assertThat(far(rig).account().contents()).containsExactly("Work: a", "Work: b");
    }
  }

  private static Rig across(String farScript, Quirk... quirks) {
    return new Rig(BENCH, quirks)
        .reaching("account", farScript)
        .filtering("fileinto :account \"far\" \"INBOX\";");
  }

  private static void deliverOld(Rig rig, String... subjects) {
    for (String subject : subjects) {
      rig.account.deliver("Old", Mail.text(subject), rig.agent.now().minus(Duration.ofDays(30)));
    }
  }

  private static ScriptedImap far(Rig rig) {
    return rig.outside.far().orElseThrow();
  }
}
