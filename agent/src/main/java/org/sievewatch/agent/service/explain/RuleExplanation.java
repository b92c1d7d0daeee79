package org.sievewatch.agent.service.explain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.runtime.RuleTracer;

/**
 * Why one rule takes a message or does not, by the script as it is now.
 *
 * @param rule the line on which the rule starts; null if the run never came near it
 * @param tests those that were run, in order
 * @param cause the earlier line that kept the script from the rule
 * @param error the script's error, if the run ended in one
 */
public record RuleExplanation(
    String account,
    String messageId,
    String from,
    String subject,
    RuleTracer.Result result,
    @Nullable Line rule,
    List<TestSeen> tests,
    @Nullable Line cause,
    @Nullable String error) {
  /** A line of a script. */
  public record Line(String file, int line, String source) {
    static @Nullable Line of(@Nullable Reason reason) {
      return reason == null ? null : new Line(reason.file(), reason.line(), reason.source());
    }
  }

  /**
   * One test.
   *
   * @param depth how many tests it stands in
   * @param values what it compared; null if it compares none, or reads the body
   */
  public record TestSeen(
      int line, int depth, String source, @Nullable List<String> values, boolean holds) {}
}
