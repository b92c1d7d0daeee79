package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;

/** A server or the disk says no, or a sender asks for too much. */
class RefusalTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final Fault FULL = Fault.reply("NO [OVERQUOTA] Quota exceeded");

  @ParameterizedTest
  @CsvSource({
    "NO [CANNOT] never, 1",
    "NO [NOPERM] never, 1",
    "NO [TOOBIG] never, 1",
    "BAD never, 1",
    "NO [OVERQUOTA] not now, 3",
    "NO [INUSE] not now, 3",
    "NO not now, 3"
  })
  void aRefusalKeepsItsMessageAndBlocksNoOther(String reply, int exit) {
    try (Rig rig =
        new Rig(BENCH)
            .filtering(
                "if header :is \"subject\" \"a\" { fileinto \"Stuck\"; } else { fileinto \"B\"; }")) {
      rig.deliver("a", "b");
      rig.imap
          .faults()
          .always(command -> command.line().matches("UID MOVE .*Stuck.*"), Fault.reply(reply));
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isEqualTo(exit);
      assertThat(result.told()).contains("Stuck", exit == 1 ? "never" : "not now");
      rig.deliver("c");
      assertThat(rig.agent.run().exit()).isEqualTo(exit == 1 ? 0 : 3);
      assertThat(rig.visible()).containsExactly("B: b", "B: c", "INBOX: a");
      rig.imap.faults().clear();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).contains(exit == 1 ? "INBOX: a" : "Stuck: a").hasSize(3);
    }
  }

  @Test
  void oneMessageThatIsTooBigDoesNotFailItsBatch() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("huge", "b", "c");
      rig.imap.faults().always("UID MOVE 1", Fault.reply("NO [TOOBIG] Message too large"));
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: b", "A: c", "INBOX: huge");
    }
  }

  @ParameterizedTest
  @EnumSource(Rig.Kind.class)
  void theSourceStaysUntilEveryCopyIsMade(Rig.Kind kind) {
    try (Rig rig =
        new Rig(BENCH, kind.with(List.of())).filtering("fileinto \"A\"; fileinto \"B\";")) {
      rig.deliver("a");
      rig.imap.faults().always("UID COPY", FULL);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.account.contents()).containsExactly("INBOX: a");
      rig.imap.faults().clear();
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "B: a");
    }
  }

  @Test
  void anOriginalStaysUntilItsEditIsStored() {
    try (Rig rig = new Rig(BENCH).filtering("addheader \"X-Edit\" \"1\";")) {
      rig.deliver("a");
      rig.imap.faults().always("APPEND", Fault.reply("OK done, but in truth not"));
      rig.agent.run();
      assertThat(rig.account.contents()).containsExactly("INBOX: a");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"INBOX", "A"})
  void undoWaitsForACopyThatCannotBeCompared(String folder) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.deliver("a");
      rig.agent.run();
      Mail mail = rig.account.mail(folder, "a").trouble(Mail.Trouble.NO_BODY);
      assertThat(rig.agent.undo().exit()).isEqualTo(3);
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: a");
      mail.trouble(Mail.Trouble.NONE);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @Test
  void aRefusedEditIsNotTakenForItsTwins() {
    try (Rig rig =
        new Rig(BENCH, Quirk.NO_UIDPLUS).filtering("addheader \"X-Edit\" \"1\"; fileinto \"A\";")) {
      rig.deliver("a", "a");
      rig.imap.faults().once("APPEND", FULL);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "A: a", "Trash: a", "Trash: a");
    }
  }

  @Test
  void afterThreeDaysOfRefusalsTheMessageStaysForGood() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.imap.faults().always("UID MOVE", FULL);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      rig.agent.pass(Duration.ofHours(71));
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      rig.agent.pass(Duration.ofHours(2));
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      rig.imap.faults().clear();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @Test
  void aFolderThatCannotBeCreatedKeepsItsMail() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"Secret\";")) {
      rig.deliver("a");
      rig.imap.faults().always("CREATE", Fault.reply("NO [NOPERM] Not here"));
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isEqualTo(1);
      assertThat(result.told()).contains("Secret", "Not here");
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"vacation \"Away.\";", "notify \"mailto:phone@example.net\";"})
  void filingGoesOnWhileSmtpIsDown(String send) {
    try (Rig rig = new Rig(BENCH).filtering(send + " fileinto \"A\";")) {
      rig.deliver("a");
      rig.smtp.close();
      assertThat(rig.agent.run().exit()).isNotZero();
      assertThat(rig.visible()).containsExactly("A: a");
    }
  }

  @Test
  void sendsPastTheHourlyLimitWaitEvenAcrossARestart() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("", "max_per_hour = 2");
      rig.filtering("redirect \"friend@example.net\";").deliver("a", "b", "c");
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isEqualTo(3);
      assertThat(result.told()).contains("max_per_hour");
      rig.restart();
      rig.agent.pass(Duration.ofMinutes(59));
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("INBOX: c", "Trash: a", "Trash: b");
      rig.agent.pass(Duration.ofMinutes(2));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.smtp.sent()).map(sent -> sent.field("Subject")).containsExactly("a", "b", "c");
    }
  }

  @Test
  void nothingChangesOnAServerWhileTheJournalCannotBeWritten() {
    try (Rig rig =
        new Rig(BENCH)
            .filtering(
                "redirect :copy \"friend@example.net\"; fileinto :flags \"\\\\Seen\" \"A\";")) {
      rig.deliver("a");
      rig.agent.hook(
          (write, done) -> {
            throw FaultyState.diskFull();
          });
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isEqualTo(3);
      assertThat(result.told()).contains("the disk is full");
      assertThat(rig.imap.commands()).noneMatch(Command::changes);
      assertThat(rig.smtp.sent()).isEmpty();
      rig.agent.hook(FaultyState.Hook.NONE);
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a \\Seen");
      assertThat(rig.smtp.sent()).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 300", "30, 10"})
  void aSenderCannotCauseFoldersWithoutBound(int passes, int each) {
    try (Rig rig =
        new Rig(BENCH)
            .filtering("if header :matches \"subject\" \"*\" { fileinto \"By/${1}\"; }")) {
      StringBuilder told = new StringBuilder();
      for (int i = 1; i <= passes * each; i++) {
        rig.deliver("s" + i);
        if (i % each == 0) {
          rig.restart();
          told.append(rig.agent.run().told());
        }
      }
      assertThat(rig.account.folders()).hasSizeBetween(10, 250);
      assertThat(rig.visible()).hasSize(300);
      assertThat(told).contains("folders");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "=?utf-8?q?x=0D=0AA1_DELETE_INBOX?=",
        "../other",
        "a/../../b",
        "=?utf-8?q?x=00y?="
      })
  void aSendersTextIsNoWayOutOfItsFolder(String subject) {
    try (Rig rig =
        new Rig(BENCH)
            .filtering("if header :matches \"subject\" \"*\" { fileinto \"By/${1}\"; }")) {
      rig.deliver(subject);
      rig.agent.run();
      assertThat(rig.account.folders()).allMatch(name -> name.matches("INBOX|By(/[\\w ]+)?"));
      assertThat(rig.visible()).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"say \"hi\" \\ there", "{5}", "100% (*)", "R&D"})
  void aSendersTextStaysTextInACommand(String subject) {
    try (Rig rig =
        new Rig(BENCH)
            .filtering(
                "if header :matches \"subject\" \"*\" { fileinto :flags \"${1}\" \"By/${1}\"; }")) {
      rig.deliver(subject);
      rig.agent.run();
      assertThat(rig.account.folders()).isSubsetOf("INBOX", "By", "By/" + subject);
      assertThat(rig.visible()).hasSize(1);
    }
  }
}
