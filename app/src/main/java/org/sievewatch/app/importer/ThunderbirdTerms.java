package org.sievewatch.app.importer;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a Thunderbird condition, such as {@code AND (subject,contains,x) AND (from,is,y)}. */
final class ThunderbirdTerms {
  // A value is quoted if it holds a closing parenthesis, or starts with a space or a quote.
  private static final Pattern TERM =
      Pattern.compile(
          "\\G\\s*+(AND|OR)\\s*+\\(([^,()]++),([^,()]++),"
              + "(?:\"((?:[^\"\\\\]++|\\\\\"?+)*+)\"|(?!\")([^)]*+))\\)");
  private static final Map<String, List<String>> PEOPLE =
      Map.of(
          "from", List.of("from"),
          "to", List.of("to"),
          "cc", List.of("cc"),
          "to or cc", List.of("to", "cc"),
          "all addresses", List.of("from", "to", "cc", "bcc"));
  private static final Map<String, String> NEGATED =
      Map.of("doesn't contain", "contains", "isn't", "is", "is empty", "isn't empty");
  private static final Map<String, String> DATES =
      Map.of("is", "eq", "is before", "lt", "is after", "gt");

  private ThunderbirdTerms() {}

  static RuleCondition parse(String text) {
    if (text.strip().equals("ALL")) {
      return RuleCondition.always();
    }
    List<RuleCondition> terms = new ArrayList<>();
    Set<String> joints = new HashSet<>();
    Matcher term = TERM.matcher(text);
    int end = 0;
    while (term.find()) {
      joints.add(term.group(1));
      String value = (term.group(4) != null ? term.group(4) : term.group(5)).replace("\\\"", "\"");
      String operator = term.group(3).toLowerCase(Locale.ROOT);
      RuleCondition test =
          test(
              term.group(2).toLowerCase(Locale.ROOT),
              NEGATED.getOrDefault(operator, operator),
              value);
      // Under a negation, the narrower test for attachments would widen the rule.
      if (SieveConditions.ATTACHMENT.equals(test) && NEGATED.containsKey(operator)) {
        test = SieveConditions.ANY_FILE;
      }
      terms.add(
          test == null
              ? new RuleCondition.Unknown((term.group(2) + " " + operator + " " + value).strip())
              : NEGATED.containsKey(operator) ? RuleCondition.not(test) : test);
      end = term.end();
    }
    // Thunderbird's editor cannot mix AND with OR, so such a line was made some other way.
    if (joints.size() != 1 || !text.substring(end).isBlank()) {
      return new RuleCondition.Unknown(text.isBlank() ? "no condition" : text);
    }
    return joints.contains("AND") ? RuleCondition.all(terms) : RuleCondition.any(terms);
  }

  private static @Nullable RuleCondition test(String attribute, String operator, String value) {
    List<String> people = PEOPLE.get(attribute);
    if (people != null) {
      return person(people, operator, value);
    }
    if (attribute.matches("\"[!#-9;-~]+\"")) {
      return text("header", List.of(attribute.replace("\"", "")), operator, value);
    }
    return switch (attribute) {
      case "subject" -> text("header", List.of("subject"), operator, value);
      // Thunderbird compares a body line by line, which only this operator cannot tell.
      case "body" ->
          operator.equals("contains") ? text("body :text", List.of(), operator, value) : null;
      case "has attachment status" ->
          operator.equals("is") && value.equals("true") ? SieveConditions.ATTACHMENT : null;
      case "size" ->
          value.matches("\\d{1,9}") && operator.matches("is (greater|less) than")
              ? SieveConditions.size(operator.contains("greater"), value + "K")
              : null;
      case "date" -> date(operator, value);
      default -> null;
    };
  }

  private static @Nullable RuleCondition text(
      String test, List<String> fields, String operator, String value) {
    if (operator.equals("isn't empty")) {
      return SieveConditions.matching(test, ":matches", fields, List.of("?*"));
    }
    if (operator.equals("is") || (operator.equals("contains") && !value.isEmpty())) {
      return SieveConditions.matching(test, ":" + operator, fields, List.of(value));
    }
    String glob = glob(operator, value);
    return glob == null ? null : SieveConditions.matching(test, ":matches", fields, List.of(glob));
  }

  private static @Nullable String glob(String operator, String value) {
    if (value.isEmpty()) {
      return null;
    }
    return switch (operator) {
      case "is" -> SieveConditions.glob(value);
      case "begins with" -> SieveConditions.glob(value) + "*";
      case "ends with" -> "*" + SieveConditions.glob(value);
      default -> null;
    };
  }

  // "contains" reads the whole field; the others try each address, and each name.
  private static @Nullable RuleCondition person(
      List<String> fields, String operator, String value) {
    String glob = glob(operator, value);
    RuleCondition address = text(glob == null ? "header" : "address", fields, operator, value);
    if (address == null || glob == null || value.contains("@")) {
      return address;
    }
    List<String> names = new ArrayList<>(List.of(glob + " <*", "\"" + glob + "\" <*"));
    if (!fields.equals(List.of("from"))) {
      names.addAll(List.of("*, " + glob + " <*", "*, \"" + glob + "\" <*"));
    }
    return RuleCondition.any(
        List.of(address, SieveConditions.matching("header", ":matches", fields, names)));
  }

  private static @Nullable RuleCondition date(String operator, String value) {
    String relation = DATES.get(operator);
    try {
      LocalDate day =
          LocalDate.parse(value, DateTimeFormatter.ofPattern("d-MMM-uuuu", Locale.ENGLISH));
      return relation == null
          ? null
          : new RuleCondition.Test(
              "date :value \"" + relation + "\" \"date\" \"date\"",
              List.of(day.toString()),
              Set.of("date", "relational"));
    } catch (DateTimeParseException noDate) {
      return null;
    }
  }
}
