package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.sievewatch.agent.adapter.files.TrafficLog;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.service.preview.PreviewService;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.MailAccount;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.action.Place;

/** Gmail's preset on a simulated server, with most of the day's traffic used up beforehand. */
class DailyLimitTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final long MB = 1_000_000;
  private static final String READS_ALL = "if body :raw :contains \"absent\" { discard; }";
  private static final String MOVES = "fileinto :account \"far\" \"A\";";

  private static Rig atGmail(String script) {
    Rig rig = new Rig(BENCH);
    rig.agent.configure("provider = 'gmail'", "");
    rig.agent.script(script);
    return rig;
  }

  private static Rig filingIntoGmail() {
    Rig rig = new Rig(BENCH);
    rig.agent.addTables(
        "files_into = ['far']",
        rig.outside
            .open("account", "keep;", rig.smtp.port())
            .replace("files_into", "provider = 'gmail'\nfiles_into"));
    rig.agent.script(MOVES);
    return rig;
  }

  private static void deliver(Rig rig, long size, String... subjects) {
    for (String subject : subjects) {
      rig.account.deliver(
          "INBOX", Mail.text(subject) + ("x".repeat(98) + "\r\n").repeat((int) size / 100));
    }
  }

  private static Clock clock(Rig rig) {
    return Clock.fixed(rig.agent.now(), ZoneOffset.UTC);
  }

  /** As another process would have: the agent starts anew, and knows only what is in the files. */
  private static void used(Rig rig, int account, long down, long up) {
    new TrafficLog(BENCH.folder().resolve("traffic"), clock(rig))
        .count(rig.agent.assemble().settings().accounts().get(account), down, up);
    rig.agent.restart();
  }

  private static List<String> decided(Rig rig) {
    return rig.agent.history().stream().map(entry -> entry.message().subject()).sorted().toList();
  }

  private static List<Command> downloads(Rig rig) {
    return rig.imap.commands().stream().filter(Command::fetchesBody).toList();
  }

  @Test
  void applyStopsInTimeAndGoesOnFromThereTheNextDay() {
    try (Rig rig = atGmail(READS_ALL)) {
      rig.agent.batchSizes(BatchSizes.all(1));
      deliver(rig, 11 * MB / 10, "a", "b", "c");
      used(rig, 0, 1997 * MB, 0);

      TestAgent.Result stopped = rig.agent.apply("INBOX");
      assertThat(stopped.exit()).isEqualTo(3);
      assertThat(stopped.told()).contains("2500 MB of downloads", "the same command again");
      assertThat(decided(rig)).containsExactly("a", "b");

      rig.agent.restart();
      rig.imap.resetCounts();
      long fetched = rig.imap.fetchedOctets();
      assertThat(rig.agent.apply("INBOX").exit()).as("again on the same day").isEqualTo(3);
      assertThat(rig.imap.fetchedOctets() - fetched).isLessThan(MB / 10);

      rig.agent.pass(Duration.ofHours(24));
      assertThat(rig.agent.apply("INBOX").exit()).isZero();
      assertThat(decided(rig)).containsExactly("a", "b", "c");
      assertThat(downloads(rig))
          .isNotEmpty()
          .allMatch(each -> each.toString().contains("FETCH 3 "));

      rig.imap.resetCounts();
      assertThat(rig.agent.apply("INBOX").told()).as("once it is through").isEmpty();
      assertThat(downloads(rig)).anyMatch(each -> each.toString().contains("FETCH 1 "));
    }
  }

  @Test
  void anotherScriptStartsFromTheBeginning() {
    try (Rig rig = atGmail(READS_ALL)) {
      rig.agent.batchSizes(BatchSizes.all(1));
      deliver(rig, 11 * MB / 10, "a", "b");
      used(rig, 0, 1998 * MB, 0);
      assertThat(rig.agent.apply("INBOX").exit()).isEqualTo(3);
      assertThat(decided(rig)).containsExactly("a");

      rig.agent.script("fileinto \"A\";");
      rig.agent.restart();
      rig.agent.pass(Duration.ofHours(24));
      rig.agent.apply("INBOX");
      assertThat(rig.account.subjects("A")).containsExactly("a", "b");
    }
  }

  @Test
  void whatAnApplyOfOneRulePassedOverIsNotDone() {
    try (Rig rig = atGmail(READS_ALL + " else { fileinto \"A\"; }")) {
      rig.agent.batchSizes(BatchSizes.all(1));
      deliver(rig, 11 * MB / 10, "a", "b");
      used(rig, 0, 1998 * MB, 0);
      Account account = rig.agent.assemble().settings().accounts().get(0);
      Place first = ScriptService.compile(account.script(), account).rules().get(0);
      assertThat(rig.agent.apply(MailRange.newest("INBOX", 0).onlyTakenBy(first)).exit())
          .isEqualTo(3);

      rig.agent.pass(Duration.ofHours(24));
      assertThat(rig.agent.apply("INBOX").exit()).isZero();
      assertThat(rig.account.subjects("A")).containsExactly("a", "b");
    }
  }

  @Test
  void aDryRunDoesNotPromiseToGoOn() {
    try (Rig rig = atGmail(READS_ALL)) {
      rig.deliver("a");
      used(rig, 0, 2001 * MB, 0);
      Settings settings = rig.agent.assemble().settings();
      Account account = settings.accounts().get(0);
      try (ReadOnlyWiring wiring =
              ReadOnlyWiring.open(settings, ProcessContext.of(Map.of(), clock(rig)));
          FilterSession session = wiring.filter(account).newSession()) {
        PassReport report =
            session.apply(
                List.of(MailRange.newest("INBOX", 0)), account.script(), new PassListener() {});
        assertThat(report.problems())
            .singleElement()
            .matches(problem -> problem.text().contains("--limit N"));
      }
    }
  }

  @Test
  void newMailIsFiledPastTheLimit() {
    try (Rig rig = atGmail("keep;").filtering("if body :contains \"text\" { fileinto \"A\"; }")) {
      used(rig, 0, 2600 * MB, 0);
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.subjects("A")).containsExactly("a");
    }
  }

  @Test
  void previewsCountTogetherThoughTheyWriteNoState() {
    try (Rig rig = atGmail(READS_ALL)) {
      deliver(rig, MB / 2, "a");
      used(rig, 0, 2000 * MB - 3 * MB / 4, 0);
      assertThat(preview(rig).problems()).isEmpty();
      assertThat(preview(rig).problems())
          .singleElement()
          .matches(problem -> problem.text().contains("--last N"));
    }
  }

  private static PreviewService.Result preview(Rig rig) {
    Settings settings = rig.agent.assemble().settings();
    Account account = settings.accounts().get(0);
    try (ReadOnlyWiring wiring =
        ReadOnlyWiring.open(settings, ProcessContext.of(Map.of(), clock(rig)))) {
      return new PreviewService(wiring)
          .preview(
              account,
              new PreviewService.Request(
                  ScriptService.compile(account.script(), account), null, List.of(), 0),
              new PreviewService.Observer() {});
    }
  }

  @Test
  void applyPlansNoMoveThatTheOtherAccountHasNoRoomFor() {
    try (Rig rig = filingIntoGmail()) {
      MailAccount far = rig.outside.far().orElseThrow().account();
      deliver(rig, MB / 10, "a", "b", "c");
      used(rig, 1, 0, 400 * MB - MB / 4);

      assertThat(rig.agent.apply("INBOX").told()).contains("500 MB of uploads", "`far`");
      assertThat(far.subjects("A")).containsExactly("a", "b");
      assertThat(decided(rig)).containsExactly("a", "b");
      assertThat(rig.agent.apply("INBOX").exit()).as("again on the same day").isEqualTo(3);
      assertThat(rig.account.subjects("INBOX")).containsExactly("c");

      rig.agent.pass(Duration.ofHours(24));
      assertThat(rig.agent.apply("INBOX").exit()).isZero();
      assertThat(far.subjects("A")).containsExactly("a", "b", "c");
    }
  }

  @Test
  void newMailMovesOnTheReserveAndThenWaits() {
    try (Rig rig = filingIntoGmail().filtering(MOVES)) {
      MailAccount far = rig.outside.far().orElseThrow().account();
      used(rig, 1, 0, 475 * MB - MB / 4);
      deliver(rig, MB / 5, "a");
      assertThat(rig.agent.run().exit()).isZero();

      deliver(rig, MB / 5, "b");
      TestAgent.Result waiting = rig.agent.run();
      assertThat(waiting.exit()).isEqualTo(3);
      assertThat(waiting.told()).contains("500 MB of uploads", "every pass tries again");
      assertThat(rig.account.subjects("INBOX")).containsExactly("b");

      rig.agent.pass(Duration.ofHours(24));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(far.subjects("A")).containsExactly("a", "b");
    }
  }

  @Tag("long")
  @Test
  void aBatchThatIsCutShortFilesWhatItHasDecided() {
    try (Rig rig = atGmail("if not body :raw :contains \"absent\" { fileinto \"A\"; }")) {
      deliver(rig, 9 * MB, "a", "b");
      rig.deliver("c");
      used(rig, 0, 1990 * MB, 0);
      assertThat(rig.agent.apply("INBOX").told())
          .contains("2500 MB")
          .doesNotContain("does not send");
      assertThat(rig.account.subjects("A")).containsExactly("a");
      assertThat(rig.account.subjects("INBOX")).containsExactly("b", "c");
    }
  }
}
