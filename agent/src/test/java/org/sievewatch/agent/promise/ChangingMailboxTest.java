package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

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

/** The user, another client or the server changes folders while the agent works. */
class ChangingMailboxTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  @ParameterizedTest
  @CsvSource({
    "UID FETCH, FULL",
    "UID COPY, FULL",
    "UID MOVE, FULL",
    "UID COPY, NO_MOVE",
    "UID COPY, NEITHER"
  })
  void aMessageVanishesInMidPass(String before, Rig.Kind kind) {
    for (List<Quirk> quirks : List.of(List.<Quirk>of(), List.of(Quirk.EXPUNGE_ISSUED))) {
      try (Rig rig =
          new Rig(BENCH, kind.with(quirks)).filtering("fileinto \"A\"; fileinto \"B\";")) {
        rig.deliver("a", "b", "c");
        rig.imap.faults().once(before, Fault.meanwhile(() -> rig.account.delete("INBOX", "b")));
        TestAgent.Result result = rig.agent.run();
        assertThat(result.exit()).as("%s", result).isZero();
        assertThat(rig.visible())
            .filteredOn(line -> !line.equals("A: b"))
            .containsExactly("A: a", "A: c", "B: a", "B: c");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT", "UID FETCH", "UID MOVE"})
  void mailThatArrivesInMidPassIsFiledOnce(String before) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\"; fileinto \"B\";")) {
      rig.deliver("a");
      rig.imap.faults().once(before, Fault.meanwhile(() -> rig.deliver("b")));
      rig.agent.run();
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "A: b", "B: a", "B: b");
    }
  }

  @ParameterizedTest
  @EnumSource(Rig.Kind.class)
  void anotherClientsFlagsAndMarksSurvive(Rig.Kind kind) {
    try (Rig rig = new Rig(BENCH, kind.with(List.of()))) {
      rig.deliver("old");
      rig.filtering("fileinto :flags \"\\\\Seen\" \"A\";").deliver("a");
      Runnable other =
          () -> {
            rig.account.flag("INBOX", "a", "\\Flagged");
            rig.account.flag("INBOX", "old", "\\Deleted");
          };
      rig.imap.faults().once(Command::changes, Fault.meanwhile(other));
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a \\Flagged \\Seen");
      assertThat(rig.account.contents()).contains("INBOX: old \\Deleted");
    }
  }

  @Test
  void anotherClientsMailInTheDestinationIsNotTakenForOurs() {
    try (Rig rig =
        new Rig(BENCH, Quirk.NO_UIDPLUS).filtering("fileinto :copy :flags \"\\\\Seen\" \"A\";")) {
      rig.deliver("a");
      rig.imap
          .faults()
          .once(
              "UID COPY",
              Fault.CUT_BEFORE.preceded(() -> rig.account.deliver("A", Mail.text("theirs"))));
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a \\Seen", "A: theirs", "INBOX: a");
    }
  }

  @Test
  void aDestinationThatWasRenamedIsMadeAnew() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.agent.run();
      rig.account.rename("A", "Renamed");
      rig.deliver("b");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: b", "Renamed: a");
    }
  }

  @ParameterizedTest
  @EnumSource(Rig.Kind.class)
  void aDestinationIsDeletedInMidPass(Rig.Kind kind) {
    try (Rig rig = new Rig(BENCH, kind.with(List.of())).filtering("fileinto \"A\";")) {
      rig.account.create("A");
      rig.deliver("a");
      rig.imap
          .faults()
          .once(Command::changes, Fault.meanwhile(() -> rig.account.deleteFolder("A")));
      rig.agent.run();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a");
    }
  }

  @Test
  void aDestinationIsRenumberedWhileACopyIsInDoubt() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.account.create("A");
      rig.account.skipUids("A", 50);
      rig.deliver("a");
      rig.imap.faults().once("UID COPY", Fault.REPLY_LOST.preceded(rig::kill));
      rig.agent.run();
      rig.account.renumber("A");
      rig.restart();
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: a");
    }
  }

  @Test
  void aWatchedFolderThatIsGoneIsReportedAndStopsNoOther() {
    try (Rig rig = new Rig(BENCH)) {
      rig.account.create("Lists");
      rig.agent.configure("mailboxes = [\"Lists\", \"INBOX\"]", "");
      rig.filtering("fileinto \"A\";").deliver("a");
      rig.account.rename("Lists", "Elsewhere");
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isNotZero();
      assertThat(result.told()).contains("Lists");
      assertThat(rig.account.folders()).doesNotContain("Lists");
      rig.account.deliver("Lists", Mail.text("b"));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "A: b");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UID FETCH", "CREATE", "UID COPY", "UID MOVE"})
  void aNewUidValidityInMidPassMovesNoWrongMessage(String before) {
    try (Rig rig = new Rig(BENCH)) {
      rig.deliver("gone");
      rig.filtering("if header :is \"subject\" \"a\" { fileinto \"A\"; fileinto \"B\"; }")
          .deliver("a", "innocent");
      Runnable renumber =
          () -> {
            rig.account.delete("INBOX", "gone");
            rig.account.renumber("INBOX");
          };
      rig.imap.faults().once(before, Fault.meanwhile(renumber));
      rig.agent.run();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "B: a", "INBOX: innocent");
    }
  }

  @Test
  void aLoweredUidNextVoidsTheUidsOfOpenSteps() {
    try (Rig rig = new Rig(BENCH)) {
      rig.deliver("gone");
      rig.filtering("if header :is \"subject\" \"a\" { fileinto \"A\"; }").deliver("a", "innocent");
      rig.imap.faults().always("UID MOVE", Fault.reply("NO [OVERQUOTA] Quota exceeded"));
      rig.agent.run();
      rig.imap.faults().clear();
      rig.account.delete("INBOX", "gone");
      rig.account.lowerUidNext("INBOX");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: innocent");
    }
  }

  @Test
  void uidsNearTheTopOfTheirRangeWork() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.account.skipUids("INBOX", 4_294_967_000L);
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a");
    }
  }
}
