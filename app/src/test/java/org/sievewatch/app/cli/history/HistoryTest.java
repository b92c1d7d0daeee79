package org.sievewatch.app.cli.history;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Operation.Append;
import org.sievewatch.agent.model.Operation.Copy;
import org.sievewatch.agent.model.Operation.Delete;
import org.sievewatch.agent.model.Operation.DropCopy;
import org.sievewatch.agent.model.Operation.Flag;
import org.sievewatch.agent.model.Operation.Move;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reason;

/** {@code log}, {@code why} and {@code status} on a journal with known entries. */
class HistoryTest {
  private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");
  private static final Clock BERLIN = Clock.fixed(NOW, ZoneId.of("Europe/Berlin"));
  private static final MessageRef INBOX = new MessageRef("INBOX", 1, 1);

  @TempDir Path folder;
  private Path config;

  @BeforeEach
  void configure() throws IOException {
    String account =
        """
        [accounts.%1$s]
        address = "%1$s@example.org"
        script = "filter.sieve"
        imap = { host = "127.0.0.1", password = "x" }
        """;
    config =
        Files.writeString(
            folder.resolve("config.toml"),
            "state = 'state.db'\n" + account.formatted("home") + account.formatted("work"));
  }

  @Test
  void withNoStateAllAnswerPlainlyAndCreateNothing() {
    assertThat(run("log").out()).contains("No message has been filtered yet");
    assertThat(run("log", "--json").out()).isEmpty();
    assertThat(run("why", "x").out()).contains("No message in the history matches \"x\"");
    assertThat(run("why", "--entry", "7").out()).contains("no entry 7");
    assertThat(run("status").out()).contains("never", "No pass yet");
    assertThat(folder.resolve("state.db")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "log --since yesterday,not a time",
    "log --run 0,from 1 up",
    "why,name the message",
    "why <>,name the message"
  })
  void wrongUsageIsNamed(String line, String cause) {
    Cli result = run(line.split(" "));

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(cause);
  }

  @Test
  void logMergesAccountsNewestFirstInLocalTime() {
    store("home", filtered(message("Old", INBOX), 48, new Move(INBOX, to("Lists"))));
    store("work", filtered(message("日本語", INBOX), 2));
    store("home", filtered(message("New\033[2J\nline", INBOX), 1, new Copy(INBOX, to("Bills"))));

    assertThat(run("log").out())
        .isEqualToNormalizingNewlines(
            """
            ENTRY  RUN  TIME              ACCOUNT  FROM           SUBJECT       WHAT WAS DONE
                3    3  2026-03-01 12:00  home     a@example.com  New\uFFFD[2J line  copied to Bills
                2    2  2026-03-01 11:00  work     a@example.com  日本語        stays in INBOX
                1    1  2026-02-27 13:00  home     a@example.com  Old           moved to Lists
            """);
    assertThat(run("log", "--since", "1d", "--account", "home").out())
        .contains("New")
        .doesNotContain("Old", "日本語");
    assertThat(run("log", "--run", "1").out()).contains("Old").doesNotContain("New");
  }

  @Test
  void logReadsOnThroughManyPagesAndSaysWhenItStops() {
    for (String account : List.of("home", "work", "home")) {
      store(
          account,
          IntStream.range(0, 410)
              .mapToObj(i -> filtered(message("m" + i, INBOX), 1))
              .toArray(Entry[]::new));
    }

    assertThat(run("log", "--json").out().lines()).hasSize(100);
    assertThat(run("log").err()).contains("newest 100");
    assertThat(
            run("log", "--since", "2h")
                .out()
                .lines()
                .skip(1)
                .map(line -> Long.valueOf(line.strip().split(" ")[0])))
        .hasSize(1230)
        .doesNotHaveDuplicates()
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  void whyShowsTheLinesTheValueAndThePlace() {
    Reason test =
        new Reason(
            folder.resolve("filter.sieve").toString(),
            3,
            "if header :contains \"subject\" \"bill\" {",
            "Your Bill");
    Entry entry = filtered(message("Your Bill", INBOX), 1, new Move(INBOX, to("Money")));
    Decision decision =
        new Decision(
            Decision.Kind.FILTERED,
            List.of(ChosenAction.plain(Action.Kind.FILEINTO, "Money")),
            List.of(test),
            List.of(),
            List.of(),
            0);
    store("home", Entry.planned(entry.run(), entry.at(), entry.message(), decision, entry.steps()));
    store("home", filtered(message("Hello", INBOX), 1));

    assertThat(run("why", "bill", "EXAMPLE.com").out())
        .contains("  filter.sieve:3  if header :contains", "matched \"Your Bill\"", "in Money")
        .doesNotContain("Hello", "No rule");
    assertThat(run("why", "<Hello@example.com>").out()).contains("No rule took it", "in INBOX");
    assertThat(run("why", "--entry", "1").out()).startsWith("Your Bill");
  }

  @Test
  void whyTurnsToMessageIdsOnlyWhenNoSubjectOrSenderMatches() {
    MessageSnapshot chance =
        new MessageSnapshot(
            "other", INBOX, 3, NOW, List.of(), "<9f1234c@example.com>", "", "Note 7");
    store("home", filtered(message("Note 1234", INBOX), 2), filtered(chance, 1));

    assertThat(run("why", "note", "1234").out()).startsWith("Note 1234").doesNotContain("Note 7");
    assertThat(run("why", "9f1234c").out()).startsWith("Note 7");
  }

  @Test
  void whyFollowsAnUndoAndALaterApply() {
    MessageSnapshot message = message("m", INBOX);
    MessageRef moved = new MessageRef("B", 1, 1);
    store("home", filtered(message, 3, new Copy(INBOX, to("A")), new Move(INBOX, to("B"))));
    assertThat(now("m")).containsExactly("original B", "copy A");

    store(
        "home",
        undo(
            message,
            1,
            new DropCopy(new MessageRef("A", 1, 1), moved),
            new Move(moved, to("INBOX"))));
    assertThat(now("m")).containsExactly("original INBOX");
    assertThat(run("why", "m").out()).contains("undone since", "takes back entry 1");

    MessageRef elsewhere = new MessageRef("Mine", 1, 4);
    store("home", filtered(message("m", elsewhere), 1, new Delete(elsewhere, false)));
    assertThat(now("m")).containsExactly("original Mine deleted");

    store(
        "home",
        undo(message("m", elsewhere), 3, new Flag(elsewhere, List.of(), List.of("\\Deleted"))));
    assertThat(now("m")).containsExactly("original Mine");
  }

  @Test
  void whyFollowsAnEditedVersion() {
    MessageSnapshot original = message("m", INBOX);
    MessageSnapshot edited = message("edit", new MessageRef("INBOX", 1, 2));
    Append append = new Append(to("INBOX"), "payload", edited.identity(), List.of(), NOW, true);
    store("home", filtered(original, 2, append, new Move(INBOX, to("Trash"))));
    assertThat(now("<m@")).containsExactly("original Trash", "edited INBOX");

    store(
        "home",
        undo(original, 1, new Move(new MessageRef("Trash", 1, 1), to("INBOX"))),
        undo(edited, 1, new Move(edited.ref(), to("Trash"))));
    assertThat(now("example")).containsExactly("original INBOX", "edited Trash");
  }

  @Test
  void whyKeepsTwinsApartAndCountsOnlyWhatWasDone() {
    MessageRef second = new MessageRef("INBOX", 1, 2);
    store("home", filtered(message("m", INBOX), 1, new Delete(INBOX, true)));
    Entry refused = filtered(message("m", second), 1, new Move(second, to("A")));
    store(
        "home",
        refused.withStep(
            0,
            refused.steps().get(0).with(Step.Progress.WAITING, Note.Kind.TEXT.of("over quota"))));

    assertThat(run("why", "m").out())
        .containsSubsequence("in INBOX", "over quota", "nowhere: it was expunged");
    assertThat(run("why", "m", "--limit", "1").err()).contains("Older messages match");
    assertThat(run("status").out()).contains("1 message", "over quota");
  }

  @ParameterizedTest
  @CsvSource({"1,true,ok,0", "23,true,ok,0", "25,true,overdue,3", "1,false,stuck,3"})
  void statusJudgesTheLastPass(int hoursAgo, boolean good, String status, int code) {
    write(
        "work",
        writer ->
            writer.passed(
                "INBOX",
                null,
                NOW.minus(Duration.ofHours(hoursAgo)),
                good,
                new Problem(Problem.Severity.DEFERRED, "login", "the login was refused")));

    Cli result = run("status", "--json");

    assertThat(result.code()).isEqualTo(code);
    assertThat(
            result
                .out()
                .lines()
                .map(
                    line ->
                        JsonParser.parseString(line).getAsJsonObject().get("status").getAsString()))
        .containsExactly("new", status);
    assertThat(run("status").out()).contains("the login was refused");
    assertThat(run("status", "-q").out().isEmpty()).isEqualTo(code == 0);
  }

  @ParameterizedTest
  @CsvSource({"'',true", "1,false"})
  void aTerminalGetsColourUnlessItDeclines(String noColor, boolean coloured) {
    store("home", filtered(message("x".repeat(80), INBOX), 1));
    StringWriter out = new StringWriter();
    Shell terminal =
        new Shell(
            InputStream.nullInputStream(),
            new PrintWriter(out),
            new PrintWriter(out),
            Map.of("NO_COLOR", noColor),
            BERLIN,
            true);

    Commands.run(terminal, "log", "--config", config.toString());

    assertThat(out.toString().contains("\033[")).isEqualTo(coloured);
    assertThat(out.toString()).contains(" " + "x".repeat(33) + "…");
  }

  private List<String> now(String word) {
    JsonObject trace = JsonParser.parseString(run("why", "--json", word).out()).getAsJsonObject();
    return trace.getAsJsonArray("now").asList().stream()
        .map(place -> place.getAsJsonObject())
        .map(
            place ->
                place.get("version").getAsString()
                    + " "
                    + place.get("mailbox").getAsString()
                    + (place.get("deleted").getAsBoolean() ? " deleted" : ""))
        .toList();
  }

  private Cli run(String... args) {
    return Cli.run(
        Map.of(),
        BERLIN,
        "",
        Stream.concat(Stream.of(args), Stream.of("--config", config)).toArray());
  }

  private static Target to(String mailbox) {
    return new Target(mailbox, 1, 1);
  }

  private static MessageSnapshot message(String subject, MessageRef ref) {
    return new MessageSnapshot(
        "id:" + subject,
        ref,
        3,
        NOW,
        List.of(),
        "<" + subject + "@example.com>",
        "a@example.com",
        subject);
  }

  private static Entry filtered(MessageSnapshot message, int hoursAgo, Operation... done) {
    Decision decision =
        new Decision(Decision.Kind.FILTERED, List.of(), List.of(), List.of(), List.of(), 0);
    List<Step> steps =
        Stream.of(done).map(each -> Step.planned(each, List.of()).placed(0)).toList();
    return Entry.planned(
        new Run(0, Run.Kind.RUN), NOW.minus(Duration.ofHours(hoursAgo)), message, decision, steps);
  }

  private static Entry undo(MessageSnapshot message, long undoes, Operation... done) {
    Decision decision =
        new Decision(Decision.Kind.UNDO, List.of(), List.of(), List.of(), List.of(), undoes);
    return Entry.planned(
        new Run(0, Run.Kind.UNDO), NOW, message, decision, filtered(message, 0, done).steps());
  }

  private void store(String account, Entry... entries) {
    write(
        account,
        writer -> {
          Run run = writer.begin(entries[0].run().kind());
          writer.plan(
              Stream.of(entries)
                  .map(e -> Entry.planned(run, e.at(), e.message(), e.decision(), e.steps()))
                  .toList(),
              null);
        });
  }

  private void write(String account, Consumer<Journal.Writer> work) {
    try (State state = States.open(folder.resolve("state.db").toString());
        Journal.Writer writer = state.journal("127.0.0.1", account + "@example.org").write()) {
      work.accept(writer);
    }
  }
}
