package org.sievewatch.agent.cli.history;

import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.cli.history.Table.Cell;
import org.sievewatch.agent.cli.shell.AccountOptions;
import org.sievewatch.agent.cli.shell.EntryJson;
import org.sievewatch.agent.cli.shell.OutputOptions;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Decision;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Query;
import org.sievewatch.agent.ports.Run;
import org.sievewatch.agent.ports.Sighting;
import org.sievewatch.agent.report.Location;
import org.sievewatch.agent.report.Log;
import org.sievewatch.agent.report.Story;
import org.sievewatch.config.Durations;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.action.Reason;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "why",
    description = {
      "Explain where a message went, and which lines decided it.",
      "It reads the history alone, so it cannot know what you have moved since."
    },
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch why invoice march          Both words, in subject or sender",
      "  sievewatch why '<1234@example.org>'   By Message-ID",
      "  sievewatch why --entry 1234           By its id in `sievewatch log`"
    })
final class WhyCommand implements Runnable {
  private static final int USUAL_LIMIT = 10;

  private final Shell shell;

  @Parameters(
      paramLabel = "QUERY",
      arity = "0..*",
      description = "Words of the subject or the sender, or a Message-ID.")
  private List<String> query = new ArrayList<>();

  @Option(
      names = "--entry",
      paramLabel = "ID",
      converter = Positive.class,
      description = "The message of this entry.")
  private long entry;

  @Option(
      names = "--limit",
      paramLabel = "N",
      converter = Positive.class,
      description = "At most N messages, newest first (default: " + USUAL_LIMIT + ").")
  private long limit = USUAL_LIMIT;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  private boolean passedOver;

  WhyCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public void run() {
    List<String> words =
        Stream.of(String.join(" ", query).split("[\\s<>\"]+"))
            .filter(word -> !word.isEmpty())
            .toList();
    if (words.isEmpty() && entry == 0) {
      throw Failure.misconfigured(
          "name the message: words of its subject or sender, its Message-ID, or --entry ID.");
    }
    try (Journals journals = Journals.open(shell, accounts)) {
      // A Message-ID is random text, and may hold a short word by chance.
      boolean byId = entry > 0 || words.stream().anyMatch(word -> word.contains("@"));
      int found = tell(journals, words, message -> byId || says(message, words));
      if (found == 0 && passedOver) {
        found = tell(journals, words, message -> true);
      }
      if (found == 0) {
        Asides.nothing(shell, output, nothing(words, journals.settings()));
      }
    }
  }

  /** Returns how many stories it told. */
  private int tell(Journals journals, List<String> words, Predicate<Sighting> wanted) {
    Log log = new Log(journals.all(), new Query(0, entry, null, words, 0, 4 * USUAL_LIMIT));
    Set<Long> told = new HashSet<>();
    int shown = 0;
    while (log.hasMore() && !shell.out().checkError()) {
      Log.Line line = log.next(1).get(0);
      if (!wanted.test(line.entry().message())) {
        passedOver = true;
      } else if (!told.contains(line.entry().id())) {
        if (shown == limit) {
          Asides.hint(shell, output, "Older messages match too. Add a word, or raise --limit.");
          break;
        }
        Story story = Story.of(line);
        story.entries().forEach(each -> told.add(each.id()));
        if (output.json()) {
          shell.json(json(story));
        } else {
          print(story, shown > 0, journals);
        }
        shown++;
      }
    }
    return shown;
  }

  private static boolean says(Sighting message, List<String> words) {
    String text = folded(message.subject() + "\n" + message.from());
    return words.stream().allMatch(word -> text.contains(folded(word)));
  }

  private static String folded(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC)
        .toLowerCase(Locale.ROOT)
        .toUpperCase(Locale.ROOT);
  }

  private String nothing(List<String> words, Settings settings) {
    if (entry > 0) {
      return "The history has no entry "
          + entry
          + (words.isEmpty() ? "" : " with those words")
          + ". `sievewatch log` lists them.";
    }
    return "No message in the history matches \""
        + String.join(" ", words)
        + "\". It holds what was filtered in the last "
        + Durations.format(settings.history())
        + ", and no mail that a first run skipped.";
  }

  private void print(Story story, boolean apart, Journals journals) {
    Sighting message = story.message();
    shell
        .out()
        .println(
            (apart ? System.lineSeparator() : "") + Ink.BOLD.on(shell, Words.subject(message)));
    Table facts = new Table(shell, "  ");
    fact(facts, "From", message.from(), Ink.PLAIN);
    fact(facts, "Received", Words.time(message.received(), shell.clock()), Ink.PLAIN);
    fact(facts, "Message-ID", message.messageId(), Ink.PLAIN);
    fact(facts, "Account", journals.several() ? story.account().name() : "", Ink.PLAIN);
    fact(facts, "Now", now(story.now()), Ink.BOLD);
    facts.print();
    for (Entry each : story.entries()) {
      print(each, story.undone(each), journals.settings().folder());
    }
  }

  private static void fact(Table facts, String name, String value, Ink ink) {
    if (!value.isEmpty()) {
      facts.add(Cell.of(name, Ink.FAINT), Cell.of(value, ink));
    }
  }

  private void print(Entry each, boolean undone, Path folder) {
    Decision decision = each.decision();
    String source =
        each.run().kind() == Run.Kind.RUN ? "" : " (" + Words.name(each.run().kind()) + ")";
    String about =
        decision.undoes() > 0
            ? ", takes back entry " + decision.undoes()
            : ", in " + each.message().spot().mailbox() + (undone ? ", undone since" : "");
    String heading =
        Words.time(each.at(), shell.clock())
            + "  entry "
            + each.id()
            + ", run "
            + each.run().id()
            + source
            + about;
    shell.out().println();
    shell.out().println("  " + Ink.FAINT.on(shell, heading));
    Table lines = new Table(shell, "    ");
    for (Reason reason : decision.reasons()) {
      lines.add(
          Cell.of(Words.place(reason.file(), reason.line(), folder), Ink.CYAN),
          Cell.of(reason.source()));
      if (!reason.matched().isEmpty()) {
        lines.add(Cell.of(""), Cell.of("matched \"" + reason.matched() + "\"", Ink.YELLOW));
      }
    }
    lines.print();
    if (decision.kind() == Decision.Kind.FILTERED
        && decision.reasons().isEmpty()
        && !each.changed()) {
      shell.say("    No rule took it.");
    }
    shell.out().println("    " + Ink.of(each).on(shell, "=> " + Wording.fate(each, false)));
  }

  private static String now(List<Location> places) {
    if (places.isEmpty()) {
      return "nowhere: it was expunged";
    }
    return places.stream()
        .map(
            place ->
                switch (place.version()) {
                      case ORIGINAL -> "in ";
                      case COPY -> "a copy in ";
                      case EDITED -> "an edited version in ";
                    }
                    + place.mailbox()
                    + (place.deleted() ? " (marked \\Deleted)" : ""))
        .collect(Collectors.joining("; "));
  }

  private static JsonObject json(Story story) {
    JsonObject json = new JsonObject();
    json.addProperty("account", story.account().name());
    json.addProperty("message_id", story.message().messageId());
    json.addProperty("from", story.message().from());
    json.addProperty("subject", story.message().subject());
    json.add("now", Json.array(story.now(), WhyCommand::json));
    json.add("entries", Json.array(story.entries(), each -> json(story, each)));
    return json;
  }

  private static JsonObject json(Location location) {
    JsonObject json = new JsonObject();
    json.addProperty("mailbox", location.mailbox());
    json.addProperty("version", Words.name(location.version()));
    json.addProperty("deleted", location.deleted());
    return json;
  }

  private static JsonObject json(Story story, Entry entry) {
    JsonObject json = EntryJson.of(story.account(), entry);
    json.addProperty("undone", story.undone(entry));
    json.add("reasons", Json.array(entry.decision().reasons(), WhyCommand::json));
    return json;
  }

  private static JsonObject json(Reason reason) {
    JsonObject json = Json.line(reason.file(), reason.line());
    json.addProperty("source", reason.source());
    json.addProperty("matched", reason.matched());
    return json;
  }
}
