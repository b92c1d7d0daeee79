package org.sievewatch.app.cli.history;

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
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.explain.Location;
import org.sievewatch.agent.service.explain.MessageTrace;
import org.sievewatch.agent.service.history.MergedHistory;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.PositiveNumber;
import org.sievewatch.app.cli.terminal.EntryJson;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.Json;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.Table;
import org.sievewatch.app.cli.terminal.Table.Cell;
import org.sievewatch.app.cli.terminal.TextStyle;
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
      converter = PositiveNumber.class,
      description = "The message of this entry.")
  private long entry;

  @Option(
      names = "--limit",
      paramLabel = "N",
      converter = PositiveNumber.class,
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
        Remarks.nothing(shell, output, nothing(words, journals.settings()));
      }
    }
  }

  /** Returns how many stories it told. */
  private int tell(Journals journals, List<String> words, Predicate<MessageSnapshot> wanted) {
    MergedHistory log =
        new MergedHistory(
            journals.all(), new HistoryQuery(0, entry, null, words, 0, 4 * USUAL_LIMIT));
    Set<Long> told = new HashSet<>();
    int shown = 0;
    while (log.hasMore() && !shell.out().checkError()) {
      MergedHistory.Line line = log.next(1).get(0);
      if (!wanted.test(line.entry().message())) {
        passedOver = true;
      } else if (!told.contains(line.entry().id())) {
        if (shown == limit) {
          Remarks.hint(shell, output, "Older messages match too. Add a word, or raise --limit.");
          break;
        }
        MessageTrace trace = MessageTrace.of(line);
        trace.entries().forEach(each -> told.add(each.id()));
        if (output.json()) {
          shell.json(json(trace));
        } else {
          print(trace, shown > 0, journals);
        }
        shown++;
      }
    }
    return shown;
  }

  private static boolean says(MessageSnapshot message, List<String> words) {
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

  private void print(MessageTrace trace, boolean apart, Journals journals) {
    MessageSnapshot message = trace.message();
    shell
        .out()
        .println(
            (apart ? System.lineSeparator() : "")
                + TextStyle.BOLD.on(shell, Formats.subject(message)));
    Table facts = new Table(shell, "  ");
    fact(facts, "From", message.from(), TextStyle.PLAIN);
    fact(facts, "Received", Formats.time(message.received(), shell.clock()), TextStyle.PLAIN);
    fact(facts, "Message-ID", message.messageId(), TextStyle.PLAIN);
    fact(facts, "Account", journals.several() ? trace.account().name() : "", TextStyle.PLAIN);
    fact(facts, "Now", now(trace.now()), TextStyle.BOLD);
    facts.print();
    for (Entry each : trace.entries()) {
      print(each, trace.undone(each), journals.settings().folder());
    }
  }

  private static void fact(Table facts, String name, String value, TextStyle style) {
    if (!value.isEmpty()) {
      facts.add(Cell.of(name, TextStyle.FAINT), Cell.of(value, style));
    }
  }

  private void print(Entry each, boolean undone, Path folder) {
    Decision decision = each.decision();
    String source =
        each.run().kind() == Run.Kind.RUN ? "" : " (" + Formats.name(each.run().kind()) + ")";
    String about =
        decision.undoes() > 0
            ? ", takes back entry " + decision.undoes()
            : ", in " + each.message().ref().mailbox() + (undone ? ", undone since" : "");
    String heading =
        Formats.time(each.at(), shell.clock())
            + "  entry "
            + each.id()
            + ", run "
            + each.run().id()
            + source
            + about;
    shell.out().println();
    shell.out().println("  " + TextStyle.FAINT.on(shell, heading));
    Table lines = new Table(shell, "    ");
    for (Reason reason : decision.reasons()) {
      lines.add(
          Cell.of(Formats.place(reason.file(), reason.line(), folder), TextStyle.CYAN),
          Cell.of(reason.source()));
      if (!reason.matched().isEmpty()) {
        lines.add(Cell.of(""), Cell.of("matched \"" + reason.matched() + "\"", TextStyle.YELLOW));
      }
    }
    lines.print();
    if (decision.kind() == Decision.Kind.FILTERED
        && decision.reasons().isEmpty()
        && !each.changed()) {
      shell.say("    No rule took it.");
    }
    shell.out().println("    " + TextStyle.of(each).on(shell, "=> " + Wording.result(each, false)));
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

  private static JsonObject json(MessageTrace trace) {
    JsonObject json = new JsonObject();
    json.addProperty("account", trace.account().name());
    json.addProperty("message_id", trace.message().messageId());
    json.addProperty("from", trace.message().from());
    json.addProperty("subject", trace.message().subject());
    json.add("now", Json.array(trace.now(), WhyCommand::json));
    json.add("entries", Json.array(trace.entries(), each -> json(trace, each)));
    return json;
  }

  private static JsonObject json(Location location) {
    JsonObject json = new JsonObject();
    json.addProperty("mailbox", location.mailbox());
    json.addProperty("version", Formats.name(location.version()));
    json.addProperty("deleted", location.deleted());
    return json;
  }

  private static JsonObject json(MessageTrace trace, Entry entry) {
    JsonObject json = EntryJson.of(trace.account(), entry);
    json.addProperty("undone", trace.undone(entry));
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
