package org.sievewatch.app.console;

import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.stream.IntStream;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.rules.HolidayReply;
import org.sievewatch.agent.service.rules.RuleForm;

/** Reads the forms for a rule and for a holiday reply. */
final class RuleFields {
  private RuleFields() {}

  static RuleForm rule(Visit visit) {
    List<String> parts = visit.texts("part");
    List<String> headers = visit.texts("header");
    List<String> comparisons = visit.texts("comparison");
    List<String> values = visit.texts("value");
    List<String> verbs = visit.texts("verb");
    List<String> arguments = visit.texts("argument");
    try {
      return new RuleForm(
          visit.text("name").strip(),
          !visit.text("join").equals("any"),
          IntStream.range(0, parts.size())
              .mapToObj(
                  i ->
                      new RuleForm.When(
                          RuleForm.Part.valueOf(parts.get(i)),
                          headers.get(i).strip(),
                          RuleForm.Comparison.valueOf(comparisons.get(i)),
                          values.get(i)))
              .toList(),
          IntStream.range(0, verbs.size())
              .mapToObj(
                  i -> new RuleForm.Then(RuleForm.Verb.valueOf(verbs.get(i)), arguments.get(i)))
              .toList());
    } catch (IllegalArgumentException | IndexOutOfBoundsException incomplete) {
      throw Failure.misconfigured("The form did not arrive whole. Load the page again.");
    }
  }

  static HolidayReply holiday(Visit visit) {
    try {
      return new HolidayReply(
          LocalDate.parse(visit.text("first")),
          LocalDate.parse(visit.text("last")),
          visit.text("subject"),
          visit.text("reply"),
          Math.max(1, visit.index("days")));
    } catch (DateTimeParseException missing) {
      throw Failure.misconfigured("Choose the first and the last day.");
    }
  }
}
