package org.sievewatch.app.importer;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.sievewatch.engine.syntax.StringLiteral;

/** Writes Sieve that people can read. */
final class SieveText {
  private static final int WIDTH = 96;

  private SieveText() {}

  static String quote(String text) {
    return StringLiteral.of(text);
  }

  static String list(List<String> texts) {
    return texts.size() == 1
        ? quote(texts.get(0))
        : texts.stream().map(SieveText::quote).collect(Collectors.joining(", ", "[", "]"));
  }

  /** Text for one line of a comment. */
  static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]+", " ").strip();
  }

  static String comment(String lines) {
    return lines
        .lines()
        .map(line -> ("# " + line.replaceAll("\\p{Cc}", " ")).stripTrailing() + "\n")
        .collect(Collectors.joining());
  }

  static String require(Set<String> extensions) {
    return extensions.isEmpty() ? "" : "require " + list(List.copyOf(extensions)) + ";\n";
  }

  static String rule(RuleCondition condition, List<String> commands) {
    StringBuilder text = new StringBuilder("if ").append(test(condition, "   ")).append(" {\n");
    commands.forEach(command -> text.append("  ").append(command).append(";\n"));
    return text.append("}\n").toString();
  }

  static String test(RuleCondition condition, String indent) {
    if (condition instanceof RuleCondition.Test test) {
      if (test.keys().isEmpty()) {
        return test.head();
      }
      String line = test.head() + " " + list(test.keys());
      String inner = "\n" + indent + "  ";
      return test.keys().size() == 1 || indent.length() + line.length() <= WIDTH
          ? line
          : test.keys().stream()
              .map(SieveText::quote)
              .collect(Collectors.joining("," + inner, test.head() + " [" + inner, "]"));
    }
    if (condition instanceof RuleCondition.Not not) {
      return "not " + test(not.part(), indent + "    ");
    }
    if (condition instanceof RuleCondition.All all) {
      return all.parts().isEmpty() ? "true" : group("allof (", all.parts(), indent);
    }
    if (condition instanceof RuleCondition.Any any) {
      return group("anyof (", any.parts(), indent);
    }
    // No Sieve on purpose: the rule must not compile until this has been put right.
    return "<" + oneLine(((RuleCondition.Unknown) condition).source()) + ">";
  }

  private static String group(String opening, List<RuleCondition> parts, String indent) {
    String inner = indent + " ".repeat(opening.length());
    return parts.stream()
        .map(part -> test(part, inner))
        .collect(Collectors.joining(",\n" + inner, opening, ")"));
  }
}
