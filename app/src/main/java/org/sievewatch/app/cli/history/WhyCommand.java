package org.sievewatch.app.cli.history;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.explain.ExplainService;
import org.sievewatch.agent.service.explain.Location;
import org.sievewatch.agent.service.explain.MessageTrace;
import org.sievewatch.agent.service.explain.RuleExplainService;
import org.sievewatch.agent.service.explain.RuleExplanation;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.options.PositiveNumber;
import org.sievewatch.app.cli.options.ScriptLineOption;
import org.sievewatch.app.cli.terminal.Formats;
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
      "Without --rule it reads only the history, so it cannot know what you have moved since."
    },
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch why invoice march          Both words, in subject or sender",
      "  sievewatch why '<1234@example.org>'   By Message-ID",
      "  sievewatch why invoice --rule filter.sieve:12",
      "  sievewatch why --entry 1234           By its id in `sievewatch log`"
    })
final class WhyCommand implements Callable<Integer> {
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
      names = "--rule",
      paramLabel = "FILE:LINE",
      converter = ScriptLineOption.class,
      description =
          "Why this rule takes the message, or does not. It reads the message from the server.")
  private @Nullable ScriptLine rule;

  @Option(
      names = "--limit",
      paramLabel = "N",
      converter = PositiveNumber.class,
      description = "At most N messages, newest first (default: " + USUAL_LIMIT + ").")
  private long limit = USUAL_LIMIT;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  WhyCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    List<String> words = ExplainService.words(String.join(" ", query));
    if (words.isEmpty() && entry == 0) {
      throw Failure.misconfigured(
          "name the message: words of its subject or sender, its Message-ID, or --entry ID.");
    }
    try (ReadOnlyWiring wiring =
        ReadOnlyWiring.open(ConfigFiles.load(shell, accounts), shell.process())) {
      HistoryQuery wanted =
          HistoryQuery.ALL.withWords(words).withIds(entry == 0 ? List.of() : List.of(entry));
      ExplainService.Explanation found = new ExplainService(wiring).explain(wanted, limit);
      boolean apart = false;
      int code = 0;
      for (MessageTrace trace : found.messages()) {
        if (rule != null) {
          code = Math.max(code, explainRule(wiring, trace, rule, apart));
        } else if (output.json()) {
          shell.json(trace);
        } else {
          print(trace, apart, wiring.settings());
        }
        apart = true;
      }
      if (found.messages().isEmpty()) {
        Remarks.nothing(shell, output, nothing(words, wiring.settings()));
      } else if (found.more()) {
        Remarks.hint(shell, output, "Older messages match too. Add a word, or raise --limit.");
      }
      return code;
    }
  }

  /** One message that has gone does not keep the others from being explained. */
  private int explainRule(
      ReadOnlyWiring wiring, MessageTrace trace, ScriptLine line, boolean apart) {
    try {
      RuleExplanation explanation = new RuleExplainService(wiring).explain(trace, line);
      if (output.json()) {
        shell.json(explanation);
      } else {
        shell.out().print(apart ? System.lineSeparator() : "");
        new RuleExplanationText(shell, wiring.settings().folder()).print(explanation, line);
      }
      return 0;
    } catch (Failure failure) {
      if (failure.problem().severity() != Problem.Severity.FAILED) {
        throw failure;
      }
      shell.complain(failure.problem().text());
      return failure.problem().severity().exitCode();
    }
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

  private void print(MessageTrace trace, boolean apart, Settings settings) {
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
    fact(facts, "Account", settings.accounts().size() > 1 ? trace.account() : "", TextStyle.PLAIN);
    fact(facts, "Now", now(trace.now()), TextStyle.BOLD);
    facts.print();
    for (MessageTrace.TracedEntry each : trace.entries()) {
      print(each.view().entry(), each.undone(), settings.folder());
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
        lines.add(Cell.of(""), Cell.of(Wording.match(reason), TextStyle.YELLOW));
      }
    }
    lines.print();
    decision.notes().stream()
        .filter(ListMember::isReason)
        .forEach(note -> shell.say("    " + Wording.note(note) + "."));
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
                    + place.folder()
                    + (place.deleted() ? " (marked \\Deleted)" : ""))
        .collect(Collectors.joining("; "));
  }
}
