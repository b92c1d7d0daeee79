package org.sievewatch.agent.service.suggest;

import java.util.List;
import org.sievewatch.engine.syntax.StringLiteral;

/** Writes learned rules as Sieve. They are named as Roundcube names them. */
final class SuggestedScript {
  private SuggestedScript() {}

  static Suggestion.SuggestedRule rule(LearnedRule rule, String evidence) {
    Habit habit = rule.habit();
    String sieve =
        "# rule:["
            + rule.name()
            + "]\n# "
            + evidence
            + ".\nif "
            + rule.test()
            + " {\n  fileinto "
            + StringLiteral.of(habit.folder())
            + ";\n  stop;\n}\n";
    return new Suggestion.SuggestedRule(
        rule.name(), habit.folder(), habit.support(), habit.against(), sieve);
  }

  static Suggestion.SuggestedRule rule(LearnedRule rule) {
    return rule(rule, rule.habit().words());
  }

  static String of(List<LearnedRule> rules) {
    StringBuilder text =
        new StringBuilder(
            "# Suggested from the mail that you have filed. The first rule that fits takes a message.\n");
    text.append("require [\"fileinto\"];\n");
    LearnedRule.Section section = null;
    for (LearnedRule rule : rules) {
      if (rule.section() != section) {
        section = rule.section();
        text.append("\n## ").append(heading(section)).append('\n');
      }
      text.append('\n').append(rule(rule).sieve());
    }
    return text.toString();
  }

  private static String heading(LearnedRule.Section section) {
    return switch (section) {
      case LISTS -> "Lists and groups";
      case ROBOTS -> "Robots: newsletters, notices and receipts";
      case PEOPLE -> "People. Filed mail is easy to overlook, so keep only the rules that you want";
    };
  }
}
