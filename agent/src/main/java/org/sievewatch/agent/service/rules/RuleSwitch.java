package org.sievewatch.agent.service.rules;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.engine.syntax.Node;

/**
 * Switches one {@code if} off and on. It does so as Roundcube does, with {@code if false # TEST}. A
 * test of several lines becomes {@code allof (false, TEST)} instead.
 */
final class RuleSwitch {
  private static final Pattern COMMENTED =
      Pattern.compile("(?i)false # ([^\\r\\n]+)\\r?\\n[ \\t]*+");
  private static final String WRAPPED = "allof (false, ";

  private RuleSwitch() {}

  /** The same text if it is on already, or is no single {@code if}. */
  static ParsedText on(ParsedText parsed) {
    Node test = parsed.onlyIf().map(node -> node.tests().get(0)).orElse(null);
    if (test == null) {
      return parsed;
    }
    String rule = parsed.octets();
    int start = test.at().offset();
    Matcher commented = COMMENTED.matcher(rule).region(start, rule.length());
    String on;
    if (commented.lookingAt()) {
      on = rule.substring(0, start) + commented.group(1) + " " + rule.substring(commented.end());
    } else if (rule.startsWith(WRAPPED, start) && test.tests().size() == 2) {
      on =
          rule.substring(0, start)
              + rule.substring(start + WRAPPED.length(), test.end() - 1)
              + rule.substring(test.end());
    } else {
      return parsed;
    }
    ParsedText switched = ParsedText.of(on);
    return switched.onlyIf().isPresent() ? switched : parsed;
  }

  /** For a single {@code if} that is on. */
  static String off(String rule, String lineEnd) {
    Node test = ParsedText.of(rule).onlyIf().orElseThrow().tests().get(0);
    String before = rule.substring(0, test.at().offset());
    String text = rule.substring(test.at().offset(), test.end());
    String after = rule.substring(test.end());
    return text.contains("\n")
        ? before + WRAPPED + text + ")" + after
        : before + "false # " + text + lineEnd + after.replaceFirst("^ ", "");
  }
}
