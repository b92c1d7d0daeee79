package org.sievewatch.app.cli.history;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.service.explain.RuleExplanation;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.Table;
import org.sievewatch.app.cli.terminal.Table.Cell;
import org.sievewatch.app.cli.terminal.TextStyle;

/**
 * Prints, for people, why a rule takes a message or does not. Scripts under {@code folder} are
 * named from there.
 */
record RuleExplanationText(Shell shell, Path folder) {
  void print(RuleExplanation explanation, ScriptLine asked) {
    shell
        .out()
        .println(
            TextStyle.BOLD.on(
                    shell, explanation.subject().isBlank() ? "(no subject)" : explanation.subject())
                + TextStyle.FAINT.on(shell, "  from " + explanation.from()));
    RuleExplanation.Line rule = explanation.rule();
    if (rule != null) {
      new Table(shell, "  ")
          .add(Cell.of(place(rule), TextStyle.CYAN), Cell.of(rule.source()))
          .print();
    }
    Table tests = new Table(shell, "    ");
    for (RuleExplanation.TestSeen test : explanation.tests()) {
      String indent = "  ".repeat(test.depth());
      tests.add(
          Cell.of(test.holds() ? "true" : "false", test.holds() ? TextStyle.GREEN : TextStyle.RED),
          Cell.of(indent + test.source()));
      List<String> values = test.values();
      if (values != null) {
        String seen =
            values.isEmpty()
                ? "found nothing to compare"
                : "saw "
                    + values.stream()
                        .map(value -> '"' + value + '"')
                        .collect(Collectors.joining(", "));
        tests.add(Cell.of(""), Cell.of(indent + "  " + seen, TextStyle.YELLOW));
      }
    }
    tests.print();
    shell.say("  => " + SafeText.line(conclusion(explanation, asked)));
    if (explanation.error() != null) {
      shell.say(
          "  " + SafeText.line("The script fails, so the message stays: " + explanation.error()));
    }
  }

  private String conclusion(RuleExplanation explanation, ScriptLine asked) {
    RuleExplanation.Line cause = explanation.cause();
    String line = cause == null ? "" : place(cause) + "  " + cause.source();
    return switch (explanation.result()) {
      case TAKEN -> "As the script is now, this rule takes the message.";
      case NOT_TAKEN -> "This rule does not take the message: its test is false.";
      case EARLIER_BRANCH ->
          "This rule is not tried, since an earlier branch takes the message: " + line;
      case STOPPED -> "This rule is not tried, since the script stops before it: " + line;
      case FAILED -> "The script does not get past " + line;
      case NOT_INCLUDED ->
          "For this message, the script runs nothing in "
              + asked.file()
              + " up to line "
              + asked.line()
              + ".";
    };
  }

  private String place(RuleExplanation.Line line) {
    return Formats.place(line.file(), line.line(), folder);
  }
}
