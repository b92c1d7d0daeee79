package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;

/** Once, and only new mail: the rules that need more than a scenario can say. */
class OnceTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final Fault FULL = Fault.reply("NO [OVERQUOTA] Quota exceeded");

  @Test
  void renamingTheAccountKeepsItsPlace() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.deliver("a");
      rig.agent.run();
      rig.deliver("b");
      rig.agent.rename("other");
      rig.agent.run();
      assertThat(rig.account.subjects("A")).containsExactly("a", "b");
    }
  }

  @Test
  void whatIsLeftAloneIsLogged() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.agent.run();
      rig.account.drag("A", "a", "INBOX");
      rig.agent.run();
      assertThat(rig.agent.history())
          .map(entry -> entry.decision().kind())
          .containsExactly(Decision.Kind.LEFT_ALONE, Decision.Kind.FILTERED);
    }
  }

  @Test
  void twinsInDifferentBatchesAreBothFiled() {
    try (Rig rig =
        new Rig(BENCH).filtering("if header :is \"subject\" \"twin\" { fileinto \"A\"; }")) {
      rig.agent.batchSizes(BatchSizes.all(2));
      rig.deliver("twin");
      rig.deliver(5);
      rig.deliver("twin");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).containsExactly("twin", "twin");
    }
  }

  @Test
  void mailDraggedBackAfterItsHistoryIsPrunedStays() {
    try (Rig rig = new Rig(BENCH)) {

      rig.filtering("fileinto \"A\";").deliver("a");
      for (int i = 0; i < 3; i++) {
        rig.agent.run();
        rig.agent.pass(Duration.ofDays(200));
      }
      assertThat(rig.agent.history()).isEmpty();
      rig.account.drag("A", "a", "INBOX");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @ParameterizedTest
  @CsvSource({"500, 500", "501, 0"})
  void aNewUidValidityFiltersAtMost500(int unknown, int filed) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver(unknown);
      rig.account.renumber("INBOX");
      assertThat(rig.agent.run().told().contains("apply")).isEqualTo(filed == 0);
      rig.deliver("later");
      rig.agent.run();
      assertThat(rig.account.subjects("A")).hasSize(filed + 1).endsWith("later");
    }
  }

  @Test
  void aNewUidValidityReachesBackOneDayBeforeTheLastGoodPass() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.agent.pass(Duration.ofDays(5));
      rig.agent.run();
      rig.account.deliver(
          "INBOX", Mail.text("earlier"), rig.agent.now().minus(Duration.ofHours(25)));
      rig.account.deliver(
          "INBOX", Mail.text("recent"), rig.agent.now().minus(Duration.ofHours(23)));
      rig.agent.pass(Duration.ofDays(2));
      rig.account.renumber("INBOX");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: recent", "INBOX: earlier");
    }
  }

  @ParameterizedTest
  @EnumSource(Rig.Kind.class)
  void openStepsAreFoundAgainByIdentityAfterANewUidValidity(Rig.Kind kind) {
    try (Rig rig = new Rig(BENCH, kind.with(List.of()))) {
      rig.deliver("gone");
      rig.filtering("if header :is \"subject\" \"a\" { fileinto \"A\"; }").deliver("a", "innocent");
      rig.imap.faults().always(command -> command.name().matches("UID (MOVE|COPY)"), FULL);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      rig.imap.faults().clear();
      rig.account.delete("INBOX", "gone");
      rig.account.renumber("INBOX");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: innocent");
    }
  }

  @Test
  void anOpenStepThatIsNotFoundAgainIsReported() {
    try (Rig rig =
        new Rig(BENCH).filtering("if header :is \"subject\" \"wanted\" { fileinto \"A\"; }")) {
      rig.deliver("wanted", "innocent");
      rig.imap.faults().always("UID MOVE", FULL);
      rig.agent.run();
      rig.imap.faults().clear();
      rig.account.delete("INBOX", "wanted");
      rig.account.renumber("INBOX");
      assertThat(rig.agent.run().logged())
          .singleElement()
          .asString()
          .contains("wanted", "no longer there");
      assertThat(rig.visible()).containsExactly("INBOX: innocent");
    }
  }

  @Test
  void anIdentityAloneLicensesNoDeletion() {
    try (Rig rig = new Rig(BENCH, Quirk.NO_MOVE).filtering("fileinto \"A\";")) {
      rig.account.create("A");
      rig.account.deliver("INBOX", Mail.text("a") + "mine\r\n");
      Runnable plant = () -> rig.account.deliver("A", Mail.text("a") + "fake\r\n");
      rig.imap.faults().once("UID COPY", Fault.CUT_BEFORE.preceded(plant));
      rig.agent.run();
      rig.agent.run();
      assertThat(
              rig.account.folders().stream().flatMap(folder -> rig.account.mail(folder).stream()))
          .filteredOn(mail -> mail.octets().endsWith("mine\r\n"))
          .hasSize(1);
    }
  }

  @Test
  void aDuplicateIsNotDiscardedWhileItsFirstCopyIsNotSafe() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("discard = \"expunge\"", "");
      rig.filtering("if duplicate { discard; } else { fileinto \"A\"; }").deliver("a", "a");
      rig.imap.faults().always("UID MOVE", FULL);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.visible()).containsExactly("INBOX: a", "INBOX: a");
      rig.imap.faults().clear();
      rig.agent.run();
      rig.agent.run();
      assertThat(rig.account.contents()).containsExactly("A: a");
    }
  }

  @Test
  void aDuplicateOfAMessageThatVanishedUnfiledIsKept() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("discard = \"expunge\"", "");
      rig.filtering("if duplicate { discard; } else { fileinto \"A\"; }").deliver("a", "a");
      rig.imap.faults().once("UID MOVE", Fault.meanwhile(() -> rig.account.delete("INBOX", "a")));
      rig.agent.run();
      rig.agent.run();
      assertThat(rig.visible()).hasSize(1);
    }
  }

  @Test
  void aMarkIsConfirmedOnlyOnSuccess() {
    try (Rig rig = new Rig(BENCH).filtering("if duplicate { discard; } else { fileinto \"A\"; }")) {
      rig.deliver("a");
      rig.imap.faults().once("UID MOVE", Fault.reply("NO [NOPERM] Not yours"));
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      rig.agent.pass(Duration.ofHours(1));
      rig.deliver("a");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: a");
    }
  }
}
