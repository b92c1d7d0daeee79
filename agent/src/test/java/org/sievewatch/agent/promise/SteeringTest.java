package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.MailAccount;
import org.sievewatch.agent.testing.imap.Quirk;

/** What lists, triggers and timers cost, and what they do when a server or a script is at fault. */
class SteeringTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final String BLOCKED = "lists.blocked = { senders_in = \"Blocked\" }\n";
  private static final String BLOCK =
      "if address :list \"from\" \":addrbook:blocked\" { discard; }";
  private static final String SOON = "triggers = [{ mailbox = \"Soon\", script = SCRIPT }]\n";

  private Rig rig;

  private void start(String settings, String script, Quirk... quirks) {
    rig = new Rig(BENCH, quirks);
    rig.agent.configure(settings, "");
    rig.filtering(script);
  }

  @AfterEach
  void close() {
    rig.close();
  }

  private void put(String folder, String subject, String from, String... flags) {
    rig.account.deliver(folder, Mail.text(subject, "From: " + from), flags);
  }

  private List<String> members(String list) {
    return rig.agent.journal().lists().members(list).stream().map(ListMember::address).toList();
  }

  private TestAgent.Result run(int exit) {
    rig.agent.pass(Duration.ofMinutes(1));
    TestAgent.Result result = rig.agent.run();
    assertThat(result.exit()).as(result.told()).isEqualTo(exit);
    return result;
  }

  private int roundTripsOfAColdRun() {
    rig.restart();
    rig.imap.latency(Duration.ofMillis(30));
    rig.imap.resetCounts();
    rig.deliver("m" + rig.account.contents().size());
    run(0);
    return rig.imap.roundTrips();
  }

  @Test
  void fiftyFoldersCostOneRoundTripAndNoneCostNoCommand() {
    start("", "keep;");
    int plain = roundTripsOfAColdRun();
    assertThat(rig.imap.commandNames()).doesNotContain("STATUS");

    IntStream.range(0, 49).forEach(index -> rig.account.create("Later/" + index));
    rig.agent.configure(BLOCKED + "triggers = [{ mailbox = \"Later/*\", script = SCRIPT }]", "");
    run(0);
    assertThat(roundTripsOfAColdRun()).isLessThanOrEqualTo(plain + 1);
    assertThat(rig.imap.commandNames()).filteredOn("STATUS"::equals).hasSize(50);
    assertThat(rig.imap.connections()).isEqualTo(1);
  }

  @Test
  void aDragOfFiveThousandIsOneBatch() {
    start(SOON, "snooze :for \"1h\";");
    IntStream.range(0, 5000).forEach(index -> rig.account.deliver("Soon", Mail.text("m" + index)));
    run(0);
    assertThat(rig.imap.commandNames()).filteredOn("UID MOVE"::equals).hasSize(1);
    assertThat(rig.agent.journal().timers().count()).isEqualTo(5000);

    rig.agent.pass(Duration.ofHours(1));
    run(0);
    run(0);
    assertThat(rig.account.mail("INBOX")).hasSize(5000);
    assertThat(rig.agent.journal().timers().count()).isZero();
  }

  @Test
  void neitherADeliveryNorTheUserNorAutomaticMailTeaches() {
    start(
        BLOCKED + "aliases = [\"other@example.org\"]\nlists.known = { recipients_in = \"Sent\" }",
        "keep;");
    put("Junk", "earlier", "dragged@example.net");
    run(0);
    put("Blocked", "by the provider's filter", "delivered@example.net");
    put("Blocked", "forged", "Other+x@example.org", "\\Seen");
    put("Blocked", "two authors", "first@example.net, friend@example.net", "\\Seen");
    rig.account.drag("Junk", "earlier", "Blocked");
    rig.account.deliver(
        "Sent", Mail.text("letter", "Cc: Group: cc@example.net, broken;", "Auto-Submitted: no"));
    rig.account.deliver(
        "Sent", Mail.text("reply", "To: auto@example.net", "Auto-Submitted: auto-replied"));
    rig.account.deliver(
        "Sent", Mail.text("forward", "To: on@example.net", "X-Sievewatch-Redirected-To: x"));

    assertThat(run(0).logged())
        .hasSize(3)
        .anyMatch(line -> line.endsWith("dragged@example.net goes on the list blocked"));
    assertThat(members("blocked")).containsExactly("dragged@example.net", "first@example.net");
    assertThat(members("known")).containsExactly("cc@example.net");
  }

  @Test
  void sentMailThatAlsoComesInIsStillFiltered() {
    start("lists.known = { recipients_in = \"Sent\" }", "fileinto \"Done\";", Quirk.LABELS);
    rig.account.deliver("INBOX", Mail.text("both", "Cc: ann@example.net"));
    rig.account.copy(
        "INBOX",
        "both",
        rig.account.folders().stream()
            .filter(name -> name.contains("Sent"))
            .findFirst()
            .orElseThrow());
    run(0);
    assertThat(members("known")).containsExactly("ann@example.net");
    assertThat(rig.account.subjects("Done")).containsExactly("both");
  }

  @Test
  void aLabelFromTheProvidersFilterNeitherTeachesNorKeepsMailFromItsScript() {
    start("lists.news = { senders_in = \"News\" }", "addflag \"\\\\Flagged\";", Quirk.LABELS);
    rig.deliver("a");
    rig.account.copy("INBOX", "a", "News");
    run(0);
    run(0);
    assertThat(members("news")).isEmpty();
    assertThat(rig.visible()).contains("INBOX: a \\Flagged");
  }

  @Test
  void mailThatIsSnoozedByALabelAloneWakesWhereItStillIs() {
    start(
        SOON,
        "if environment \"imap.mailbox\" \"Soon\" { snooze :for \"1h\" :addflags \"\\\\Flagged\"; }",
        Quirk.LABELS);
    rig.deliver("a");
    run(0);
    rig.account.copy("INBOX", "a", "Soon");
    run(0);
    rig.agent.pass(Duration.ofHours(1));
    run(0);
    assertThat(rig.visible())
        .containsExactlyInAnyOrder("INBOX: a \\Flagged", MailAccount.ALL_MAIL + ": a \\Flagged");
  }

  @Test
  void aFirstReadingGoesOnWhereItWasCutShort() {
    start("", "keep;");
    IntStream.range(0, 6).forEach(index -> put("Blocked", "m" + index, index + "@example.net"));
    rig.agent.configure(BLOCKED, "");
    rig.agent.batchSizes(BatchSizes.all(2));
    AtomicInteger pages = new AtomicInteger();
    rig.agent.hook(
        (write, done) -> {
          if (write.equals("learn") && done && pages.incrementAndGet() == 2) {
            throw new TestAgent.Killed();
          }
        });
    run(-1);
    assertThat(members("blocked")).hasSize(4);

    rig.restart();
    rig.imap.resetCounts();
    run(0);
    assertThat(members("blocked")).hasSize(6);
    assertThat(rig.imap.commands())
        .map(Command::line)
        .anyMatch(line -> line.contains("FETCH 5:6"))
        .noneMatch(line -> line.contains("FETCH 3:4"));
  }

  @Test
  void whileAListCannotBeReadOnlyMailThatAsksItWaits() {
    start(BLOCKED, "if header :is \"subject\" \"bill\" { fileinto \"Bills\"; stop; } " + BLOCK);
    put("Blocked", "sample", "pest@example.net", "\\Seen");
    put("INBOX", "spam", "pest@example.net");
    rig.deliver("bill");
    refuseToOpenBlocked();
    assertThat(run(3).told())
        .contains("Mail that asks the list blocked waits")
        .doesNotContain("does not send");
    rig.agent.pass(Duration.ofDays(4));
    run(3);
    assertThat(rig.visible()).contains("INBOX: spam", "Bills: bill");

    rig.imap.faults().clear();
    run(0);
    assertThat(rig.visible()).contains("Trash: spam");
  }

  private void refuseToOpenBlocked() {
    rig.imap
        .faults()
        .always(
            command -> command.line().matches("(SELECT|EXAMINE) .*Blocked.*"),
            Fault.reply("NO [UNAVAILABLE] later"));
  }

  @Test
  void aFirstReadingLeavesOutTheMailThatWaitsForAList() {
    start("", "if not address :list \"from\" \":addrbook:approved\" { fileinto \"Screener\"; }");
    rig.account.deliver("Blocked", Mail.text("sample", "From: pest@example.net"));
    rig.agent.configure(BLOCKED + "lists.approved = { senders_in = \"INBOX\" }", "");
    put("INBOX", "stranger", "new@example.net");
    refuseToOpenBlocked();
    run(3);

    rig.imap.faults().clear();
    run(0);
    assertThat(members("approved")).isEmpty();
    assertThat(rig.visible()).contains("Screener: stranger");
  }

  @Test
  void aFirstReadingLeavesOutTheNewMailOfARenumberedFolder() {
    start("", "if not address :list \"from\" \":addrbook:approved\" { fileinto \"Screener\"; }");
    rig.agent.configure("lists.approved = { senders_in = \"INBOX\" }", "");
    put("INBOX", "stranger", "new@example.net");
    rig.account.renumber("INBOX");
    assertThat(run(3).told()).contains("has renumbered INBOX. Mail that asks the list approved");

    run(0);
    assertThat(members("approved")).isEmpty();
    assertThat(rig.visible()).containsExactly("Screener: stranger");
  }

  @Test
  void aTriggerInAWatchedFolderWaitsForAMoveThatIsRefusedForNow() {
    start(
        "triggers = [{ mailbox = \"INBOX\", script = SCRIPT }]",
        "if environment \"location\" \"MS\" { addflag \"\\\\Flagged\"; } else { fileinto \"Bills\"; }");
    rig.deliver("bill");
    rig.imap.faults().always("UID MOVE", Fault.reply("NO [OVERQUOTA] full"));
    run(3);

    rig.imap.faults().clear();
    run(0);
    assertThat(rig.visible()).containsExactly("Bills: bill");
  }

  @ParameterizedTest
  @CsvSource({"Junk, Done: a", "Offers, Soon: a"})
  void aDeliveryToATriggersSourceIsKnownOnlyInJunkAndTrash(String source, String result) {
    rig = new Rig(BENCH);
    put(source, "earlier", "a@example.net");
    rig.agent.configure(
        "triggers = [{ mailbox = \"Soon\", from = \"" + source + "\", script = SCRIPT }]", "");
    rig.filtering("fileinto \"Done\";");
    put(source, "a", "a@example.net");
    run(0);
    rig.account.drag(source, "a", "Soon");
    run(0);
    assertThat(rig.visible()).contains(result);
  }

  @Test
  void aTriggerInAWatchedFolderWaitsWithTheAccountsScript() {
    start(
        BLOCKED + "triggers = [{ mailbox = \"INBOX\", script = SCRIPT }]",
        "if environment \"location\" \"MS\" { addflag \"\\\\Flagged\"; stop; }"
            + " if header :is \"subject\" \"bill\" { stop; } "
            + BLOCK);
    put("Blocked", "sample", "pest@example.net", "\\Seen");
    put("INBOX", "spam", "pest@example.net");
    rig.deliver("letter", "bill");
    refuseToOpenBlocked();
    run(3);
    assertThat(rig.visible()).contains("INBOX: bill \\Flagged", "INBOX: letter", "INBOX: spam");

    rig.imap.faults().clear();
    run(0);
    assertThat(rig.visible())
        .contains("INBOX: bill \\Flagged", "INBOX: letter \\Flagged", "Trash: spam");
  }

  @Test
  void theRestOfAFirstRunThatWasCutShortSetsOffNoTrigger() {
    rig = new Rig(BENCH);
    rig.deliver("a", "b", "c");
    rig.agent.configure(
        "first_run = \"all\"\ntriggers = [{ mailbox = \"INBOX\", script = SCRIPT }]", "");
    rig.agent.script("if environment \"location\" \"MS\" { fileinto \"Triggered\"; }");
    rig.agent.batchSizes(BatchSizes.all(1));
    AtomicInteger batches = new AtomicInteger();
    rig.agent.hook(
        (write, done) -> {
          if (write.equals("plan") && !done && batches.incrementAndGet() == 3) {
            throw FaultyState.diskFull();
          }
        });
    assertThat(run(3).told()).contains("the disk is full");

    rig.deliver("new");
    run(0);
    assertThat(rig.visible())
        .containsExactlyInAnyOrder("INBOX: a", "INBOX: b", "INBOX: c", "Triggered: new");
  }

  @Test
  void mailThatExpiresWhileItIsSnoozedIsNoLongerSaidToWake() {
    start("", "snooze :for \"1d\"; expire \"hour\" \"1\";");
    rig.deliver("a", "starred");
    run(0);
    rig.account.flag("Snoozed", "starred", "\\Flagged");
    rig.agent.pass(Duration.ofHours(1));
    run(0);
    assertThat(rig.agent.journal().timers().count()).isEqualTo(1);

    rig.agent.pass(Duration.ofDays(1));
    assertThat(run(0).logged()).hasSize(1);
    assertThat(rig.visible()).containsExactlyInAnyOrder("INBOX: starred \\Flagged", "Trash: a");
  }

  @Test
  void mailThatIsDueBothToWakeAndToExpireOnlyExpires() {
    start("", "snooze :for \"1h\"; expire \"hour\" \"2\";");
    rig.deliver("a");
    run(0);
    rig.agent.pass(Duration.ofHours(2));
    assertThat(run(0).logged()).hasSize(1);
    assertThat(rig.visible()).containsExactly("Trash: a");
    assertThat(rig.agent.journal().timers().count()).isZero();
  }

  @Test
  void aMessageWithTimersFromTwoRunsIsCountedOnce() {
    start(
        SOON,
        "if environment \"location\" \"MS\" { snooze :for \"1h\"; } else { expire \"day\" \"1\"; }");
    rig.deliver("a");
    run(0);
    rig.account.drag("INBOX", "a", "Soon");
    run(0);
    assertThat(rig.visible()).containsExactly("Snoozed: a");
    assertThat(rig.agent.journal().timers().count()).isEqualTo(1);
  }

  @Test
  void aDragThatCannotBeReadHoldsMailBackForTenMinutes() {
    start(BLOCKED, BLOCK + " else { fileinto \"Done\"; }");
    rig.account.skipUids("Blocked", 1000);
    put("Blocked", "damaged", "pest@example.net", "\\Seen");
    rig.deliver("a");
    rig.imap.faults().always("UID FETCH 1001 ", Fault.reply("NO [SERVERBUG] damaged"));
    assertThat(run(3).told()).contains("does not send 1 message in Blocked");
    assertThat(rig.visible()).contains("INBOX: a");

    rig.agent.pass(Duration.ofMinutes(10));
    assertThat(run(0).told()).contains("has not learned from that");
    assertThat(rig.visible()).contains("Done: a");
    rig.imap.faults().clear();
    run(0);
    assertThat(members("blocked")).containsExactly("pest@example.net");
  }

  @Test
  void aDragIntoAnInboxThatIsNotWatchedLiftsABlockToo() {
    rig = new Rig(BENCH);
    rig.account.create("Incoming");
    put("Blocked", "oops", "ann@example.net");
    rig.agent.configure(BLOCKED + "mailboxes = [\"Incoming\"]", "");
    rig.filtering(BLOCK);
    assertThat(members("blocked")).hasSize(1);
    rig.account.drag("Blocked", "oops", "INBOX");
    run(0);
    assertThat(members("blocked")).isEmpty();
  }

  @Test
  void aPatternInMailboxesTakesNoFolderThatSteers() {
    start(
        BLOCKED + SOON + "snooze_folder = \"Later\"\nmailboxes = [\"*\"]",
        "if not environment \"location\" \"MS\" { fileinto \"INBOX\"; }");
    Stream.of("Blocked", "Soon", "Later", "Other")
        .forEach(folder -> put(folder, "in " + folder, "a@example.net"));
    run(0);
    assertThat(rig.account.subjects("INBOX")).containsExactly("in Other");
  }

  @Test
  void aNewNumberingAndATriggerThatComesBackRaiseNoArrivals() {
    start(SOON, "fileinto \"Done\";");
    put("Soon", "renumbered", "a@example.net");
    rig.account.renumber("Soon");
    run(0);
    rig.agent.configure("", "");
    run(0);
    put("Soon", "meanwhile", "a@example.net");
    rig.agent.configure(SOON, "");
    run(0);
    put("Soon", "new", "a@example.net");
    run(0);
    assertThat(rig.account.subjects("Done")).containsExactly("new");
  }

  @ParameterizedTest
  @EnumSource(names = {"COPYUID_WRONG", "NO_COPYUID", "NO_UIDNEXT"})
  void ourOwnMovesAreNoArrivalsWhateverUidsTheServerNames(Quirk quirk) {
    start(
        SOON,
        "if environment \"imap.cause\" \"COPY\" { fileinto \"Done\"; } else { fileinto \"Soon\"; }",
        quirk);
    rig.deliver("a", "b", "c");
    run(0);
    run(0);
    assertThat(rig.account.subjects("Soon")).hasSize(3);

    rig.account.drag("Soon", "a", "Mine");
    rig.account.drag("Mine", "a", "Soon");
    run(0);
    assertThat(rig.account.subjects("Done")).containsExactly("a");
  }

  @Test
  void retryRunsTheTriggersScriptAndRepeatsARefusedWake() {
    start(
        SOON,
        "if environment \"location\" \"MS\" { vacation \"away\"; } else { fileinto \"Wrong\"; }");
    put("Soon", "a", "a@example.net");
    assertThat(run(1).told()).contains("cannot run in a trigger's script");

    rig.agent.script(
        "if environment \"location\" \"MS\" { snooze :for \"1h\"; } else { fileinto \"Wrong\"; }");
    assertThat(rig.agent.retry().exit()).isZero();
    rig.agent.pass(Duration.ofHours(1));
    rig.imap.faults().always("UID MOVE", Fault.reply("NO [NOPERM] no"));
    run(1);
    assertThat(rig.visible()).containsExactly("Snoozed: a");

    rig.imap.faults().clear();
    assertThat(rig.agent.retry().exit()).isZero();
    assertThat(rig.visible()).containsExactly("INBOX: a");
    assertThat(rig.agent.journal().count(Backlog.TO_RETRY)).isZero();
  }

  @Test
  void aTimerWaitsWhileItsFolderCannotBeOpened() {
    start("", "snooze :for \"1h\";");
    rig.deliver("a");
    run(0);
    rig.agent.pass(Duration.ofDays(400));
    rig.imap.faults().always("EXAMINE", Fault.reply("NO [UNAVAILABLE] later"));
    assertThat(run(3).told()).contains("the time has come for 1 message");
    rig.imap.faults().clear();
    run(0);
    assertThat(rig.visible()).containsExactly("INBOX: a");
  }

  @Test
  void mailThatWasMovedOutAndBackDoesNotExpire() {
    start("", "fileinto \"Codes\"; expire \"hour\" \"1\";");
    rig.deliver("back", "left");
    run(0);
    rig.account.drag("Codes", "back", "Mine");
    rig.account.drag("Mine", "back", "Codes");
    rig.agent.pass(Duration.ofHours(1));
    assertThat(run(0).logged())
        .anyMatch(
            line ->
                line.endsWith(
                    "dropped its timer; it has been moved out of Codes or deleted since, so it does not expire"));
    assertThat(rig.visible()).containsExactlyInAnyOrder("Codes: back", "Trash: left");
  }

  @Test
  void applySetsATimerOnceAndUnexpireDropsIt() {
    start("", "expire \"day\" \"1\";");
    rig.deliver("a");
    run(0);
    assertThat(rig.agent.apply("INBOX").logged()).isEmpty();
    assertThat(rig.agent.journal().timers().count()).isEqualTo(1);

    rig.agent.script("if hasexpiration { unexpire; }");
    assertThat(rig.agent.apply("INBOX").logged())
        .singleElement()
        .asString()
        .endsWith("it no longer expires");
    rig.agent.pass(Duration.ofDays(2));
    run(0);
    assertThat(rig.visible()).containsExactly("INBOX: a");
  }
}
