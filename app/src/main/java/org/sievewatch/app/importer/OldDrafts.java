package org.sievewatch.app.importer;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/**
 * Turns the drafts {@code imapflags} and {@code notify}, and {@code ereject}, into today's words.
 */
final class OldDrafts {
  private static final Map<String, String> IMPORTANCE =
      Map.of(":high", "1", ":normal", "2", ":low", "3");
  private static final Set<String> OLD_PARAMETERS =
      Set.of(":method", ":id", ":options", ":message", ":priority");
  private static final Pattern PLACEHOLDER =
      Pattern.compile("(?i)\\$(from|env-from|subject|text(?:\\[\\d+])?)\\$");
  private static final Pattern ADDRESS = Pattern.compile("[\\w.+=-]+@[\\w.-]+");
  private static final Map<String, String> SOURCES =
      Map.of(
          "from", "header :matches \"from\"",
          "env-from", "envelope :matches \"from\"",
          "subject", "header :matches \"subject\"");

  private final ScriptEditor script;
  private final boolean canUseVariables;
  private final Set<String> placeholders = new TreeSet<>();

  private OldDrafts(ScriptEditor script, Set<String> required) {
    this.script = script;
    // Without that extension, a ${name} in the script is plain text, and must stay so.
    this.canUseVariables = required.contains("variables") || !script.text().contains("${");
  }

  static void modernise(ScriptEditor script, Set<String> required) {
    OldDrafts drafts = new OldDrafts(script, required);
    ScriptTree.commands(script.tree()).forEach(drafts::command);
    drafts.definePlaceholders();
    script.apply();
  }

  private void command(Node node) {
    if (ScriptTree.is(node, "mark", "unmark")
        && node.arguments().isEmpty()
        && node.block() == null) {
      String today = (node.name().equals("mark") ? "addflag" : "removeflag") + " \"\\\\Flagged\";";
      script.replace(node, today);
      script.note(node, "is now " + today);
    } else if (node.name().equals("ereject")) {
      script.replace(node.at().offset(), node.at().offset() + "ereject".length(), "reject");
      script.note(
          node, "is now reject, which sends a notice, since delivered mail cannot be refused");
    } else if (node.name().equals("notify") && hasOnlyOldArguments(node)) {
      target(node).ifPresent(uri -> rewriteNotify(node, uri));
    }
  }

  /** Today's form ends in a string that belongs to no tag. */
  private static boolean hasOnlyOldArguments(Node notify) {
    List<Argument> arguments = notify.arguments();
    for (int i = 0; i < arguments.size(); i++) {
      if (!(arguments.get(i) instanceof Argument.Tagged tag)
          || !(IMPORTANCE.containsKey(tag.name()) || OLD_PARAMETERS.contains(tag.name()))) {
        return false;
      }
      i += OLD_PARAMETERS.contains(tag.name()) ? 1 : 0;
    }
    return true;
  }

  private static Optional<String> target(Node notify) {
    String method = strings(notify, ":method").stream().findFirst().orElse("mailto");
    List<String> options = strings(notify, ":options");
    if (method.regionMatches(true, 0, "mailto:", 0, "mailto:".length()) && method.contains("@")) {
      return Optional.of(method);
    }
    boolean addressed = !options.isEmpty() && options.stream().allMatch(ADDRESS.asMatchPredicate());
    return method.matches("(?i)mailto:?") && addressed
        ? Optional.of("mailto:" + String.join(",", options))
        : Optional.empty();
  }

  private void rewriteNotify(Node node, String uri) {
    StringBuilder today = new StringBuilder("notify");
    IMPORTANCE.entrySet().stream()
        .filter(level -> ScriptTree.hasTag(node, level.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .or(() -> strings(node, ":priority").stream().filter(IMPORTANCE::containsValue).findFirst())
        .ifPresent(level -> today.append(" :importance ").append(SieveText.quote(level)));
    for (String message : strings(node, ":message")) {
      String text = PLACEHOLDER.matcher(message).replaceAll(found -> variable(node, found));
      today.append(" :message ").append(SieveText.quote(text.replace("\r\n", "\n").strip()));
    }
    script.replace(node, today + " " + SieveText.quote(uri) + ";");
    script.note(
        node, "is now the notify of RFC 5435, which needs an SMTP server in the configuration");
  }

  private String variable(Node notify, MatchResult placeholder) {
    String name = placeholder.group(1).toLowerCase(Locale.ROOT);
    if (!canUseVariables || !SOURCES.containsKey(name)) {
      script.note(notify, "left " + placeholder.group() + " out of its message");
      return "";
    }
    placeholders.add(name);
    return Matcher.quoteReplacement("${" + variableName(name) + "}");
  }

  private static String variableName(String placeholder) {
    return "notify_" + placeholder.replace('-', '_');
  }

  /** At the top, where the tests cannot disturb a rule's match variables. */
  private void definePlaceholders() {
    int place =
        script.tree().stream()
            .takeWhile(node -> node.name().equals("require"))
            .mapToInt(Node::end)
            .max()
            .orElse(0);
    String lines =
        placeholders.stream()
            .map(
                name ->
                    "\nif "
                        + SOURCES.get(name)
                        + " \"*\" { set \""
                        + variableName(name)
                        + "\" \"${1}\"; }")
            .collect(Collectors.joining());
    if (!lines.isEmpty()) {
      script.replace(place, place, "\n\n# For the notifications below." + lines + "\n");
    }
  }

  private static List<String> strings(Node node, String tag) {
    return ScriptTree.parameter(node, tag).map(ScriptTree::strings).orElse(List.of()).stream()
        .map(ScriptTree::text)
        .toList();
  }
}
