package org.sievewatch.app.importer;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/** Keeps the meaning of the scripts that Fastmail makes of its users' rules. */
final class FastmailScripts {
  private static final Pattern SIGNS =
      Pattern.compile(
          "(?i)\"(vnd\\.cyrus\\.|x-cyrus-)jmapquery\"|\\bjmapquery\\s+text:|\"X-Spam-known-sender\"");
  private static final Pattern TERM = Pattern.compile("\"([^\"]*+)\"|[^\\s\"]++");
  static final String STOP_LATER_RULES = "set \"stop\" \"Y\";";
  private static final Set<String> FINDS_OTHER_FORMS = Set.of("subject", "body", "text");
  private static final int MAX_DEPTH = 12;

  private FastmailScripts() {}

  static boolean recognises(String text) {
    return SIGNS.matcher(text).find();
  }

  static void adapt(ScriptEditor script) {
    for (Node test : ScriptTree.named(script.tree(), "mailboxidexists").toList()) {
      script.replace(test, "true");
      script.note(
          test, "is now true: the id is Fastmail's own, and the folder is found by its name");
    }
    ScriptTree.commands(script.tree()).forEach(command -> replaceQueries(script, command, false));
    script.apply();
  }

  /** {@code negated} says whether what the node finds keeps mail from its rule. */
  private static void replaceQueries(ScriptEditor script, Node node, boolean negated) {
    if (!node.name().equals("jmapquery")) {
      node.tests()
          .forEach(test -> replaceQueries(script, test, negated != node.name().equals("not")));
      return;
    }
    RuleCondition condition = query(node, negated);
    if (condition.leaves().noneMatch(RuleCondition.Unknown.class::isInstance)) {
      script.replace(node, SieveText.test(condition, script.indent(node)));
      script.note(
          node, "is now a test of whole words; Fastmail's search also finds other forms of a word");
    }
  }

  /**
   * Fastmail's rules only set variables to "Y", which the end of the script acts on. Of those, only
   * {@code stop} concerns other rules.
   */
  static boolean onlyDefersActions(Node rule) {
    return ScriptTree.commands(List.of(rule))
        .allMatch(node -> node.name().equals("if") || switchedOn(node).isPresent());
  }

  static boolean stopsLaterRules(Node rule) {
    return ScriptTree.all(List.of(rule))
        .anyMatch(node -> switchedOn(node).equals(Optional.of("stop")));
  }

  private static Optional<String> switchedOn(Node node) {
    List<String> strings = ScriptTree.strings(node).map(ScriptTree::text).toList();
    return node.name().equals("set") && strings.size() == 2 && strings.get(1).equals("Y")
        ? Optional.of(strings.get(0))
        : Optional.empty();
  }

  private static RuleCondition query(Node test, boolean negated) {
    List<Argument.Quoted> json = ScriptTree.fromEnd(test, 1);
    try {
      return json.size() == 1
          ? filter(JsonParser.parseString(ScriptTree.text(json.get(0))), negated, 0)
          : unknown();
    } catch (JsonParseException notJson) {
      return unknown();
    }
  }

  private static RuleCondition unknown() {
    return new RuleCondition.Unknown("jmapquery");
  }

  /** A filter of JMAP (RFC 8620 §5.5, RFC 8621 §4.4.1). */
  private static RuleCondition filter(JsonElement json, boolean negated, int depth) {
    if (!(json instanceof JsonObject filter) || filter.isEmpty() || depth > MAX_DEPTH) {
      return unknown();
    }
    if (!(filter.get("conditions") instanceof JsonArray conditions)) {
      return RuleCondition.all(
          filter.entrySet().stream()
              .map(each -> property(each.getKey(), each.getValue(), negated))
              .toList());
    }
    String operator = text(filter.get("operator"));
    List<RuleCondition> parts =
        conditions.asList().stream()
            .map(part -> filter(part, negated != operator.equals("NOT"), depth + 1))
            .toList();
    return switch (operator) {
      case "AND" -> RuleCondition.all(parts);
      case "OR" -> RuleCondition.any(parts);
      case "NOT" -> RuleCondition.not(RuleCondition.any(parts));
      default -> unknown();
    };
  }

  /** Under a negation, a test that finds less than Fastmail's search would widen the rule. */
  private static RuleCondition property(String name, JsonElement json, boolean negated) {
    if (negated && FINDS_OTHER_FORMS.contains(name)) {
      return unknown();
    }
    String value = text(json);
    return switch (name) {
      case "from", "to", "cc", "bcc" ->
          !negated && value.matches("[^@\\s\"*]+@[^@\\s\"*.]+(\\.[^@\\s\"*.]+)+")
              ? SieveConditions.matching("address", ":is", List.of(name), List.of(value))
              : terms(value, term -> SieveConditions.words(List.of(name), term));
      case "subject" -> terms(value, term -> SieveConditions.words(List.of(name), term));
      case "body" -> terms(value, SieveConditions::wordsInBody);
      case "text" -> terms(value, SieveConditions::wordsAnywhere);
      case "attachmentName" -> terms(value, SieveConditions::wordsInFileName);
      case "listId" -> terms(value, term -> SieveConditions.words(List.of("list-id"), term));
      case "header" -> json instanceof JsonArray parts ? header(parts) : unknown();
      case "hasAttachment" ->
          value.equals("true")
              ? SieveConditions.ANY_FILE
              : value.equals("false") ? RuleCondition.not(SieveConditions.ANY_FILE) : unknown();
      case "maxSize" -> value.matches("\\d{1,12}") ? SieveConditions.size(false, value) : unknown();
      case "minSize" ->
          value.matches("\\d{1,12}")
              ? RuleCondition.not(SieveConditions.size(false, value))
              : unknown();
      default -> unknown();
    };
  }

  private static RuleCondition header(JsonArray parts) {
    List<String> texts = parts.asList().stream().map(FastmailScripts::text).toList();
    if (texts.isEmpty() || texts.size() > 2 || texts.contains("")) {
      return unknown();
    }
    return texts.size() == 1
        ? new RuleCondition.Test("exists " + SieveText.quote(texts.get(0)), List.of(), Set.of())
        : SieveConditions.matching("header", ":contains", texts.subList(0, 1), texts.subList(1, 2));
  }

  /** Every word, and every phrase in quotation marks, must be found. */
  private static RuleCondition terms(String text, Function<String, RuleCondition> test) {
    List<String> terms =
        TERM.matcher(text)
            .results()
            .map(term -> Objects.requireNonNullElse(term.group(1), term.group()))
            .filter(term -> term.codePoints().anyMatch(Character::isLetterOrDigit))
            .toList();
    return terms.isEmpty() || text.contains("*")
        ? unknown()
        : RuleCondition.all(terms.stream().map(test).toList());
  }

  private static String text(@Nullable JsonElement json) {
    return json != null && json.isJsonPrimitive() ? json.getAsString() : "";
  }
}
