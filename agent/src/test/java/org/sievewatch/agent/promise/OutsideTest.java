package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.testing.WebhookServer;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;

/** What happens when the other side of an action that leaves the mailbox refuses, or strays. */
class OutsideTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final String ACROSS =
      "if header :is \"subject\" \"home\" { fileinto \"A\"; } else { fileinto :account \"far\" \"INBOX\"; }";

  @Test
  void anAccountThatIsDownHoldsOnlyItsOwnMailBack() {
    try (Rig rig = across()) {
      far(rig).offline(true);
      rig.deliver("a", "home");
      TestAgent.Result down = rig.agent.run();
      assertThat(down.exit()).isEqualTo(3);
      assertThat(down.told()).contains("INBOX of the account far");
      assertThat(rig.visible()).containsExactlyInAnyOrder("INBOX: a", "A: home");
      far(rig).offline(false);
      rig.account.flag("INBOX", "a", "\\Seen");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(far(rig).account().contents()).containsExactly("INBOX: a \\Seen");
    }
  }

  @Test
  void aMessageThatIsTooBigThereStaysForRetry() {
    try (Rig rig = across()) {
      far(rig)
          .faults()
          .once(command -> command.name().equals("APPEND"), Fault.reply("NO [TOOBIG] Too big"));
      rig.deliver("a", "b");
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      assertThat(rig.visible()).containsExactlyInAnyOrder("INBOX: a", "Trash: b");
      assertThat(rig.agent.retry().exit()).isZero();
      assertThat(far(rig).account().subjects("INBOX")).containsExactly("b", "a");
    }
  }

  @Test
  void aCopyWithAnotherBodyDoesNotLetTheSourceGo() {
    try (Rig rig = across()) {
      far(rig).onAppend(octets -> octets + "an advert\r\n");
      rig.deliver("a");
      assertThat(rig.agent.run().told()).contains("not the same message");
      assertThat(rig.visible()).containsExactly("INBOX: a");
      assertThat(rig.agent.retry().told()).contains("not the same message");
      assertThat(far(rig).account().contents()).containsExactly("INBOX: a");
    }
  }

  @Test
  void aCopyStaysWhileItsOriginalIsMarkedDeleted() {
    try (Rig rig = new Rig(BENCH).reaching("account", "")) {
      rig.agent.configure("discard = 'flag'", "");
      rig.filtering(ACROSS).deliver("a");
      rig.agent.run();
      far(rig).offline(true);
      rig.agent.undo();
      assertThat(rig.visible()).containsExactly("INBOX: a");
      rig.account.flag("INBOX", "a", "\\Deleted");
      far(rig).offline(false);
      rig.agent.run();
      assertThat(far(rig).account().contents()).containsExactly("INBOX: a");
    }
  }

  @Test
  void aFullAccountIsNotOfferedTheWholeBacklog() {
    try (Rig rig = across()) {
      far(rig)
          .faults()
          .always(command -> command.name().equals("APPEND"), Fault.reply("NO [OVERQUOTA] Full"));
      rig.deliver(520);
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      far(rig).resetCounts();
      rig.deliver("home");
      rig.agent.run();
      assertThat(rig.visible()).hasSize(521).contains("A: home");
      assertThat(far(rig).commandNames()).doesNotContain("APPEND");
    }
  }

  @Test
  void aCopyWithOneMoreFieldIsTheMessageAndItsUndoOnlyTrashesIt() {
    try (Rig rig = across()) {
      far(rig).onAppend(octets -> "X-Stored: yes\r\n" + octets);
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("Trash: a");
      assertThat(rig.agent.undo().exit()).isZero();
      assertThat(rig.visible()).containsExactly("INBOX: a");
      assertThat(far(rig).account().contents()).containsExactly("Trash: a");
    }
  }

  @Test
  void whatItsOwnerHasTakenMeanwhileDoesNotCross() {
    try (Rig rig = across()) {
      far(rig).offline(true);
      rig.deliver("a");
      rig.agent.run();
      rig.account.create("Mine");
      rig.account.drag("INBOX", "a", "Mine");
      far(rig).offline(false);
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(far(rig).account().contents()).isEmpty();
    }
  }

  @Test
  void crossingCostsTheSameCommandsForManyButTheAppends() {
    try (Rig rig = across()) {
      far(rig).resetCounts();
      rig.deliver(100);
      rig.agent.run();
      assertThat(far(rig).account().subjects("INBOX")).hasSize(100);
      assertThat(far(rig).commandNames().stream().filter(name -> !name.equals("APPEND")))
          .hasSizeLessThan(15);
    }
  }

  @Test
  void crossingWaitsForNoAnswerBetweenMessagesOfEverydaySize() {
    try (Rig rig = across()) {
      String text = ("x".repeat(78) + "\r\n").repeat(1000);
      for (int i = 0; i < 60; i++) {
        rig.account.deliver("INBOX", Mail.text("m" + i) + text, rig.agent.now());
      }
      far(rig).latency(Duration.ofMillis(20));
      far(rig).resetCounts();
      rig.agent.run();
      assertThat(far(rig).account().subjects("INBOX")).hasSize(60);
      assertThat(far(rig).roundTrips()).isLessThan(55);
    }
  }

  @Test
  void aStopLetsNoFurtherSendBegin() {
    try (Rig rig = new Rig(BENCH).filtering("redirect :copy \"friend@example.net\";")) {
      rig.deliver("a", "b");
      rig.agent.hook(
          (write, done) -> {
            if (done && !rig.smtp.sent().isEmpty()) {
              Thread.currentThread().interrupt();
            }
          });
      rig.agent.run();
      assertThat(Thread.interrupted()).isTrue();
      assertThat(rig.smtp.sent()).hasSize(1);
      rig.agent.hook(FaultyState.Hook.NONE);
      rig.agent.restart();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.smtp.sent()).hasSize(2);
      assertThat(rig.agent.hasSendInDoubt()).isFalse();
    }
  }

  @Test
  void aSendersFolderNamesAreLimitedInTheOtherAccountToo() {
    try (Rig rig = new Rig(BENCH).reaching("account", "")) {
      rig.agent.configure("max_new_folders = 2", "");
      rig.filtering("if header :matches \"subject\" \"*\" { fileinto :account \"far\" \"${1}\"; }");
      rig.deliver("a", "b", "c");
      assertThat(rig.agent.run().told()).contains("max_new_folders");
      assertThat(far(rig).account().contents()).containsExactlyInAnyOrder("a: a", "b: b");
    }
  }

  @Test
  void aNameThatTheConfigurationLacksFailsOnlyTheMessageThatReachesIt() {
    try (Rig rig = new Rig(BENCH).filtering(ACROSS)) {
      rig.deliver("a", "home");
      assertThat(rig.agent.run().told()).contains("add it to `files_into` under [accounts.home]");
      assertThat(rig.visible()).containsExactlyInAnyOrder("INBOX: a", "A: home");
    }
  }

  @Test
  void aPipesExitCodeDecidesAndItsStandardErrorIsKept() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure(
          "programs.p = { command = ['/bin/sh', '-c', 'echo oops >&2; exit $0'] }", "");
      rig.filtering(
          "if header :is \"subject\" \"try\" { pipe :try \"p\" \"1\"; } elsif header :matches \"subject\" \"*\" { pipe \"p\" \"${1}\"; }");
      rig.deliver("try");
      assertThat(rig.agent.run().exit()).isZero();
      rig.deliver("0", "1", "75");
      rig.agent.run();
      assertThat(rig.agent.history())
          .extracting(entry -> entry.steps().get(0).progress())
          .containsExactly(
              Step.Progress.WAITING,
              Step.Progress.FAILED,
              Step.Progress.DONE,
              Step.Progress.SKIPPED);
      assertThat(rig.agent.history())
          .allMatch(entry -> Wording.result(entry, false).contains("oops"));
      assertThat(rig.visible())
          .containsExactlyInAnyOrder("INBOX: try", "Trash: 0", "INBOX: 1", "INBOX: 75");
    }
  }

  @Test
  void aWebhookIsLeftAloneForAsLongAsItAsks() {
    try (Rig rig = new Rig(BENCH).reaching("webhook", "").filtering("notify \"webhook:hook\";")) {
      WebhookServer hook = rig.outside.webhook();
      hook.answer(429, "Retry-After: 600", "");
      rig.deliver("a", "b");
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      hook.answer(200);
      rig.agent.pass(Duration.ofMinutes(9));
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(hook.posts()).hasSize(1);
      rig.agent.pass(Duration.ofMinutes(2));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.outside.recipients()).containsExactly("hook a", "hook a", "hook b");
    }
  }

  @Test
  void aWebhookHasAnHourlyLimit() {
    try (Rig rig = new Rig(BENCH);
        WebhookServer hook = new WebhookServer()) {
      rig.agent.configure(
          "webhooks.hook = { kind = 'json', url = '" + hook.url() + "', max_per_hour = 2 }", "");
      rig.filtering("notify \"webhook:hook\";");
      rig.deliver(3);
      assertThat(rig.agent.run().told()).contains("max_per_hour = 2");
      assertThat(hook.posts()).hasSize(2);
      rig.agent.pass(Duration.ofMinutes(61));
      rig.agent.run();
      assertThat(hook.posts()).hasSize(3);
    }
  }

  @Test
  void aDirectoryThatTakesNoFileDefersThatMessageAlone() {
    try (Rig rig = new Rig(BENCH)) {
      rig.agent.configure(
          "directories.d = '" + BENCH.folder().resolve("not/mounted/here") + "'", "");
      rig.filtering("if header :is \"subject\" \"a\" { save :message \"d\"; } fileinto \"A\";");
      rig.deliver("a", "b");
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      assertThat(rig.visible()).containsExactlyInAnyOrder("INBOX: a", "A: b");
    }
  }

  private static Rig across() {
    return new Rig(BENCH).reaching("account", "").filtering(ACROSS);
  }

  private static ScriptedImap far(Rig rig) {
    return rig.outside.far().orElseThrow();
  }
}
