package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;

/** What the agent does, and tells, when it cannot know whether a command was carried out. */
class DoubtTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  @Test
  void aLostCommandIsRetriedInTheSamePassOnceASecondHasPassed() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.deliver("a");
      List<Instant> copies = new CopyOnWriteArrayList<>();
      Runnable note = () -> copies.add(rig.agent.now());
      rig.imap.faults().once("UID COPY", Fault.CUT_BEFORE.preceded(note));
      rig.imap.faults().once("UID COPY", Fault.meanwhile(note));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: a");
      assertThat(Duration.between(copies.get(0), copies.get(1)))
          .isGreaterThanOrEqualTo(Duration.ofSeconds(1));
    }
  }

  @Test
  void itIsRetriedOnlyOnce() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.imap.faults().always("UID MOVE", Fault.CUT_BEFORE);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.imap.commandNames()).filteredOn("UID MOVE"::equals).hasSize(2);
    }
  }

  @Test
  void aCopyThatArrivesAfterItsRetryIsReportedOnceAndNeverDeleted() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"Work\";")) {
      rig.agent.whenTimePasses(() -> {});
      rig.deliver("invoice");
      rig.imap.faults().once("UID COPY", Fault.LATE);
      assertThat(rig.agent.run().exit()).isZero();
      rig.imap.finishLate();
      rig.agent.pass(Duration.ofMinutes(5));
      assertThat(rig.agent.run().told()).contains("invoice", "Work");
      assertThat(rig.agent.run().told()).isEmpty();
      assertThat(rig.visible()).containsExactly("INBOX: invoice", "Work: invoice", "Work: invoice");
    }
  }

  @Test
  void aMessageOnNeitherSideHasVanishedAndThatIsNoError() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a", "b");
      rig.imap
          .faults()
          .once("UID MOVE", Fault.CUT_BEFORE.preceded(() -> rig.account.delete("INBOX", "a")));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: b");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"UNAVAILABLE", "NO_DATA"})
  void aCopyThatCannotBeReadIsNotTakenForMissing(Mail.Trouble trouble) {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.deliver("a");
      rig.imap.faults().once("UID COPY", Fault.REPLY_LOST.preceded(rig::kill));
      rig.agent.run();
      rig.restart();
      Mail copy = rig.account.mail("A", "a").trouble(trouble);
      rig.agent.run();
      copy.trouble(Mail.Trouble.NONE);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "INBOX: a");
    }
  }

  @Test
  void aRefusedStatusDoesNotMakeAnOlderLookalikeOurs() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto :copy \"A\";")) {
      rig.account.deliver("A", Mail.text("a"));
      rig.deliver("a");
      rig.imap.faults().once("STATUS \"A\"", Fault.reply("NO [UNAVAILABLE] Try again later"));
      rig.imap.faults().once("UID COPY", Fault.CUT_BEFORE);
      rig.agent.run();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "A: a", "INBOX: a");
    }
  }

  @Test
  void recoveryNeverRunsTheScriptAgain() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.imap.faults().once("UID MOVE", Fault.CUT_BEFORE.preceded(rig::kill));
      rig.agent.run();
      rig.agent.script("discard;");
      rig.restart();
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a");
    }
  }

  @Test
  void aSilentServerIsGivenUpAndTheMoveSettled() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("timeout = \"1s\"", "");
      rig.filtering("fileinto \"A\";").deliver("a");
      rig.imap.faults().once("UID MOVE", Fault.SILENCE.after(Fault.Effect.COPY_ONLY));
      rig.agent.run();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.contents()).containsExactly("A: a");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "ALL"})
  void silenceAfterTheFinalDotIsToldAndNeverRetried(Fault.Effect heard) {
    try (Rig rig = new Rig(BENCH).filtering("redirect \"friend@example.net\";")) {
      rig.deliver("a");
      rig.smtp.faults().once(".", Fault.CUT_BEFORE.after(heard));
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isEqualTo(1);
      assertThat(result.inDoubt()).as(result.told()).isTrue();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.smtp.faults().commands())
          .filteredOn(command -> command.name().equals("."))
          .hasSize(1);
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "MAIL, 451, 3",
    "RCPT, 450, 3",
    "DATA, 451, 3",
    "., 452, 3",
    "MAIL, 553, 1",
    "RCPT, 550, 1",
    "., 554, 1"
  })
  void a4xxIsRetriedAndA5xxIsFinal(String verb, int code, int exit) {
    try (Rig rig = new Rig(BENCH).filtering("redirect \"friend@example.net\";")) {
      rig.deliver("a");
      rig.smtp.faults().always(verb, Fault.reply(code + " in the server's words"));
      TestAgent.Result result = rig.agent.run();
      assertThat(result.exit()).isEqualTo(exit);
      assertThat(result.told()).contains("in the server's words");
      assertThat(rig.visible()).containsExactly("INBOX: a");
      rig.smtp.faults().clear();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.smtp.sent()).hasSize(exit == 3 ? 1 : 0);
      assertThat(rig.visible()).containsExactly(exit == 3 ? "Trash: a" : "INBOX: a");
    }
  }

  @Test
  void aRedirectThatComesBackIsNotSentThereAgain() {
    try (Rig rig = new Rig(BENCH).filtering("redirect \"friend@example.net\";")) {
      rig.deliver("a");
      rig.agent.run();
      rig.agent.pass(Duration.ofMinutes(1));
      rig.account.deliver("INBOX", rig.smtp.sent().get(0).octets());
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      assertThat(rig.smtp.sent()).hasSize(1);
      assertThat(rig.visible()).containsExactly("INBOX: a", "Trash: a");
    }
  }
}
