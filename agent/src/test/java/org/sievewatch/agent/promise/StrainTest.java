package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.SmtpSink;

/** The promise under kills, refusals, a wrong clock and a sender's tricks. */
class StrainTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final Fault FULL = Fault.reply("NO [OVERQUOTA] Quota exceeded");
  private static final Fault FORBIDDEN = Fault.reply("NO [NOPERM] Permission denied");
  private static final String FAILS = "set \"to\" \"no address\"; redirect \"${to}\";";

  @Test
  void whatAKilledPassHasJournaledIsToldByTheNextAndThenNoMore() {
    String script =
        "if header :is \"subject\" \"bad\" { "
            + FAILS
            + " } elsif header :is \"subject\" \"other\" { fileinto \"A\"; } else { redirect \"you@example.net\"; }";
    try (Rig rig = new Rig(BENCH).filtering(script)) {
      rig.deliver("first", "second", "bad", "other");
      rig.smtp.faults().always(".", Fault.REPLY_LOST);
      rig.imap.faults().once("UID MOVE", Fault.CUT_BEFORE.preceded(rig::kill));
      assertThat(rig.agent.run().killed()).isTrue();
      rig.restart();

      TestAgent.Result next = rig.agent.run();

      assertThat(next.exit()).isEqualTo(1);
      assertThat(next.told())
          .contains("\"first\"", "\"second\"", "may or may not", "\"bad\"", "sievewatch retry");
      assertThat(rig.agent.run().told()).isEmpty();
    }
  }

  @Test
  void retryRepeatsNoSendThatWasDoneOrIsInDoubt() {
    try (Rig rig =
        new Rig(BENCH)
            .filtering(
                "redirect \"one@example.net\"; redirect \"two@example.net\"; redirect \"three@example.net\";")) {
      rig.deliver("a");
      rig.smtp.faults().once(".", Fault.REPLY_LOST);
      rig.smtp
          .faults()
          .once(command -> command.line().contains("three@"), Fault.reply("550 No such user"));
      rig.agent.run();

      assertThat(rig.agent.retry().exit()).isZero();

      assertThat(rig.smtp.sent())
          .flatMap(SmtpSink.Sent::recipients)
          .containsExactly("one@example.net", "two@example.net", "three@example.net");
      assertThat(rig.visible()).as("one send is still in doubt").containsExactly("INBOX: a");
    }
  }

  @Test
  void aCursorThatHasGoneBackSendsNothingAgain() {
    try (Rig rig = new Rig(BENCH).filtering("redirect :copy \"you@example.net\";")) {
      Cursor before = rig.agent.journal().cursor("INBOX").orElseThrow();
      rig.deliver("a");
      rig.agent.run();
      try (Journal.Writer writer = rig.agent.journal().write()) {
        writer.plan(List.of(), before);
      }

      rig.agent.run();

      assertThat(rig.smtp.sent()).hasSize(1);
    }
  }

  @Test
  void aClockThatWasAMonthAheadDoesNotMakeNewMailLookOld() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.agent.pass(Duration.ofDays(30));
      rig.agent.run();
      rig.agent.pass(Duration.ofDays(-30));
      rig.deliver("a");

      rig.agent.run();

      assertThat(rig.visible()).containsExactly("A: a");
    }
  }

  @Test
  void anApplyThatWaitedForTheLockDecidesOnTheFlagsOfNow() throws InterruptedException {
    try (Rig rig = new Rig(BENCH)) {
      rig.deliver("a");
      rig.filtering("if not hasflag \"\\\\Flagged\" { discard; }");
      Thread apply = new Thread(() -> rig.agent.apply("INBOX"));
      rig.agent.apply("Missing");
      try (Journal.Writer held = rig.agent.journal().write()) {
        apply.start();
        Awaitility.await()
            .until(
                () ->
                    Stream.of(apply.getStackTrace())
                        .anyMatch(frame -> frame.getMethodName().equals("acquire")));
        rig.account.flag("INBOX", "a", "\\Flagged");
        rig.agent.pass(Duration.ofSeconds(5));
      }
      apply.join();

      assertThat(rig.visible()).containsExactly("INBOX: a \\Flagged");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UID MOVE", "UID STORE 2 -FLAGS"})
  void anUndoThatWasRefusedHalfWayIsFinishedByTheSameCommand(String refused) {
    try (Rig rig =
        new Rig(BENCH).filtering("fileinto \"Copy\"; fileinto :flags \"\\\\Seen\" \"Done\";")) {
      rig.deliver("a");
      rig.agent.run();
      rig.imap.faults().always(refused, FORBIDDEN);
      assertThat(rig.agent.undo().told())
          .contains("the same `sievewatch undo`")
          .doesNotContain("apply");
      rig.imap.faults().clear();

      TestAgent.Result again = rig.agent.undo();

      assertThat(again.exit()).isZero();
      assertThat(again.told()).contains("now empty: Copy, Done");
      assertThat(rig.visible()).containsExactly("INBOX: a");
    }
  }

  @Test
  void openWorkIsSettledInBatchesThatKeepTwinsTogether() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("twin", "b", "c", "d", "twin");
      rig.imap.faults().always("UID MOVE", FULL);
      rig.agent.run();
      rig.imap.faults().clear();
      rig.imap.resetCounts();
      rig.agent.batchSizes(BatchSizes.all(2));

      assertThat(rig.agent.run().exit()).isZero();

      assertThat(
              rig.imap.commands().stream()
                  .map(command -> command.line())
                  .filter(line -> line.startsWith("UID MOVE")))
          .containsExactly("UID MOVE 1:2,5 \"A\"", "UID MOVE 3:4 \"A\"");
    }
  }

  @Test
  void aSubjectAddsNoLineAndTurnsNoTextAround() {
    try (Rig rig = new Rig(BENCH).filtering(FAILS)) {
      rig.deliver("=?utf-8?q?hi=0AFORGED=E2=80=AE=E2=80=A8end?=");

      TestAgent.Result result = rig.agent.run();

      assertThat(result.told()).contains("\"hi FORGED\uFFFD end\"");
      assertThat(result.logged().get(0)).contains("\"hi FORGED\uFFFD end\"");
    }
  }

  @Test
  void repeatingApplyWithDuplicateAddsNothingToTheState() {
    try (Rig rig = new Rig(BENCH).filtering("if duplicate { discard; }")) {
      rig.deliver(5);
      rig.agent.run();

      rig.agent.apply("INBOX");

      assertThat(rig.agent.history()).hasSize(5);
      assertThat(rig.agent.journal().countMarks("run:", rig.agent.now())).isZero();
    }
  }

  @Test
  void everyNewLevelCountsTowardsMaxNewFolders() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("max_new_folders = 5", "");
      rig.filtering("if header :matches \"subject\" \"*\" { fileinto \"${1}\"; }")
          .deliver("a/b/c", "d/e/f", "a/b/g");

      assertThat(rig.agent.run().told()).contains("max_new_folders");

      assertThat(rig.visible())
          .containsExactlyInAnyOrder("a/b/c: a/b/c", "a/b/g: a/b/g", "INBOX: d/e/f");
    }
  }

  @Test
  void aRenamedFolderUnderAPatternGoesOnWhereItWas() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure("mailboxes = ['*']", "");
      rig.account.create("Junk", "\\Junk");
      rig.account.deliver("One", Mail.text("skipped"));
      rig.filtering("addflag \"seen\";");
      rig.account.rename("One", "Two");
      rig.account.deliver("Two", Mail.text("new"));
      rig.account.deliver("Junk", Mail.text("spam"));

      rig.agent.run();

      assertThat(rig.visible())
          .containsExactlyInAnyOrder("Two: skipped", "Two: new seen", "Junk: spam");
    }
  }
}
