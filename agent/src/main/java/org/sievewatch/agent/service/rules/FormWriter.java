package org.sievewatch.agent.service.rules;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.rules.RuleForm.Then;
import org.sievewatch.agent.service.rules.RuleForm.Verb;
import org.sievewatch.agent.service.rules.RuleForm.When;

/** Writes one form as an {@code if}. Throws a {@link Failure} that says what the form lacks. */
final class FormWriter {
  private final PlainStrings strings;
  private final Set<String> needs = new TreeSet<>();

  FormWriter(PlainStrings strings) {
    this.strings = strings;
  }

  /** The capabilities that what was written must have. */
  Set<String> needs() {
    return needs;
  }

  String write(RuleForm form) {
    if (form.actions().isEmpty()) {
      throw Failure.misconfigured("The rule does nothing. Add an action.");
    }
    List<String> tests =
        form.conditions().stream()
            .map(when -> (when.comparison().negated() ? "not " : "") + test(when))
            .toList();
    String test =
        tests.isEmpty()
            ? "true"
            : tests.size() == 1
                ? tests.get(0)
                : (form.all() ? "allof (" : "anyof (") + String.join(", ", tests) + ")";
    StringBuilder rule = new StringBuilder("if " + test + " {\n");
    form.actions().stream()
        .sorted(Comparator.comparingInt(FormWriter::rank))
        .forEach(then -> rule.append("  ").append(command(then)).append(";\n"));
    return rule + "}";
  }

  String write(HolidayReply reply) {
    if (reply.until().isBefore(reply.from())) {
      throw Failure.misconfigured("The last day is before the first. Swap them.");
    }
    if (reply.text().isBlank()) {
      throw Failure.misconfigured("The reply is empty. Write its text.");
    }
    needs.addAll(List.of("date", "relational", "vacation"));
    return "if allof (currentdate :value \"ge\" \"date\" \""
        + reply.from()
        + "\", currentdate :value \"le\" \"date\" \""
        + reply.until()
        + "\") {\n  vacation :days "
        + reply.days()
        + (reply.subject().isEmpty() ? "" : " :subject " + strings.line(reply.subject()))
        + " "
        + strings.lines(reply.text())
        + ";\n}";
  }

  /** A flag counts only for what is filed after it (RFC 5232 §3), and nothing runs after a stop. */
  static int rank(Then then) {
    return then.verb() == Verb.FLAG || then.verb() == Verb.MARK_READ
        ? 0
        : then.verb() == Verb.STOP ? 2 : 1;
  }

  private String test(When when) {
    // An empty text is contained in everything, so a half-filled rule would take all mail.
    if (when.value().isEmpty()) {
      throw Failure.misconfigured(
          "Fill in the condition “" + when.part().label() + "”, or remove it.");
    }
    String match = when.comparison().tag() + " ";
    String value = " " + strings.line(when.value());
    return switch (when.part()) {
      case SENDER -> "address " + match + "\"From\"" + value;
      case SENDER_DOMAIN -> "address :domain " + match + "\"From\"" + value;
      case RECIPIENT -> "address " + match + "[\"To\", \"Cc\"]" + value;
      case SUBJECT -> "header " + match + "\"Subject\"" + value;
      case MAILING_LIST -> "header " + match + "\"List-Id\"" + value;
      case HEADER ->
          "header "
              + match
              + strings.line(
                  fitting(when.header(), "[!-9;-~]+", "a header's name, such as X-Priority"))
              + value;
      case TEXT -> with("body", "body :text " + when.comparison().tag() + value);
      case ATTACHMENT ->
          with(
              "mime",
              "header :mime :anychild :param [\"filename\", \"name\"] "
                  + match
                  + "[\"Content-Disposition\", \"Content-Type\"]"
                  + value);
      case LARGER -> "size :over " + number(when.value()) + "K";
      case SMALLER -> "size :under " + number(when.value()) + "K";
      case ON_LIST ->
          with("extlists", "address :list \"From\" " + strings.line(":addrbook:" + when.value()));
    };
  }

  private String command(Then then) {
    if (then.value().isBlank() && !then.verb().hint().isEmpty()) {
      throw Failure.misconfigured(
          "Fill in the action “" + then.verb().label() + "”, or remove it.");
    }
    String value = strings.line(then.value());
    return switch (then.verb()) {
      case MOVE -> with("fileinto", "fileinto " + value);
      case COPY -> with("fileinto", with("copy", "fileinto :copy " + value));
      case FLAG -> with("imap4flags", "addflag \"\\\\Flagged\"");
      case MARK_READ -> with("imap4flags", "addflag \"\\\\Seen\"");
      case SNOOZE -> with("vnd.sievewatch.snooze", "snooze :for " + value);
      case EXPIRE -> with("vnd.proton.expire", "expire \"day\" \"" + number(then.value()) + "\"");
      case FORWARD -> with("copy", "redirect :copy " + value);
      case NOTIFY ->
          with(
              "enotify",
              "notify \"mailto:"
                  + fitting(
                      then.value(),
                      FormReader.MAILTO_ADDRESS,
                      "a plain address, such as me@example.org")
                  + "\"");
      case DELETE -> "discard";
      case STOP -> "stop";
    };
  }

  private String with(String capability, String sieve) {
    needs.add(capability);
    return sieve;
  }

  private static String number(String text) {
    return fitting(text, "[1-9][0-9]{0,5}", "a whole number from 1 to 999999");
  }

  private static String fitting(String text, String pattern, String wanted) {
    if (!text.matches(pattern)) {
      throw Failure.misconfigured("\"" + SafeText.line(text) + "\" is not " + wanted + ".");
    }
    return text;
  }
}
