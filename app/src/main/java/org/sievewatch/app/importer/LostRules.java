package org.sievewatch.app.importer;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.syntax.Node;

/**
 * Comments out what cannot run here, so that no other rule takes more mail for it. Where the lost
 * part kept mail from other rules, or from being discarded, something takes its place.
 */
final class LostRules {
  /** Without these, a script still decides the same for the message itself. */
  private static final String[] SIDE_EFFECTS = {
    "notify",
    "denotify",
    "vacation",
    "processcalendar",
    "processimip",
    "report",
    "convert",
    "expire",
    "log",
    "debug_log",
    "ec_log",
    "addflag",
    "setflag",
    "removeflag",
    "if",
    "elsif",
    "else"
  };

  /** What later rules may depend on. */
  private static final String[] STEERING = {
    "stop",
    "return",
    "break",
    "error",
    "set",
    "=",
    "global",
    "include",
    "execute",
    "filter",
    "extracttext",
    "addheader",
    "deleteheader",
    "replace",
    "enclose",
    "unexpire"
  };

  private static final String[] DISPOSALS = {"discard", "reject"};
  private static final Pattern FOREIGN_ITEM =
      Pattern.compile("(?i)remote-(ip|host)|vnd\\.(?!sievewatch\\.|dovecot\\.mailbox-).*");

  private final ScriptEditor script;
  private final Translation.Origin origin;

  /** What is wrong at each offset. */
  private final NavigableMap<Integer, String> obstacles = new TreeMap<>();

  private LostRules(ScriptEditor script, Translation.Origin origin) {
    this.origin = origin;
    this.script = script;
  }

  /** Returns whether there was anything to comment out. More may be found after that. */
  static boolean commentOut(
      ScriptEditor script, Translation.Origin origin, List<Diagnostic> errors) {
    LostRules lost = new LostRules(script, origin);
    errors.forEach(
        error -> lost.obstacles.putIfAbsent(script.offset(error.place()), error.problem()));
    lost.findSilentObstacles();
    lost.walk(script.tree());
    return script.apply();
  }

  /** These compile, but would not do what they did. */
  private void findSilentObstacles() {
    for (Node test : ScriptTree.named(script.tree(), "environment").toList()) {
      ScriptTree.fromEnd(test, 2).stream()
          .map(ScriptTree::text)
          .filter(FOREIGN_ITEM.asMatchPredicate())
          .forEach(item -> obstacles.put(test.at().offset(), "only the old server knew " + item));
    }
    int lastCancel =
        ScriptTree.named(script.tree(), "denotify").mapToInt(Node::end).max().orElse(0);
    for (Node notify : ScriptTree.named(script.tree(), "notify").toList()) {
      if (notify.end() < lastCancel) {
        obstacles.put(
            notify.at().offset(), "a denotify below may cancel it, which cannot be done here");
      } else if (ScriptTree.hasTag(notify, ":method")) {
        obstacles.put(notify.at().offset(), "it names no mail address to notify");
      }
    }
  }

  private Optional<String> obstacle(int from, int to) {
    return obstacles.subMap(from, to).values().stream().findFirst();
  }

  private void walk(List<Node> block) {
    for (int i = 0; i < block.size(); i++) {
      Node node = block.get(i);
      List<Node> body = ScriptTree.body(node);
      Optional<String> why =
          obstacle(node.at().offset(), body.isEmpty() ? node.end() : body.get(0).at().offset());
      if (why.isEmpty()) {
        walk(body);
        continue;
      }
      boolean branch =
          ScriptTree.is(node, "if", "elsif") && node.tests().size() == 1 && node.block() != null;
      // Any other fault in a test is one that no server would have taken.
      if (ScriptTree.is(node, "if", "elsif", "else")
          && !(branch
              && obstacle(node.at().offset(), node.tests().get(0).at().offset()).isEmpty())) {
        throw new UnreadableFilters(
            script.line(node), why.get() + ". `sievewatch check` shows the place.");
      }
      if (branch) {
        branch(block, i, why.get());
      } else {
        command(block, node, why.get());
      }
    }
  }

  private void command(List<Node> block, Node node, String why) {
    List<Node> lost = List.of(node);
    if (steers(lost)) {
      lose(
          node,
          why,
          "# Guard: later rules may depend on the command above.\n" + halt(node) + "\n",
          "no mail that gets here reaches the rules after it, until you delete the guard below it",
          Translation.Status.UNTRANSLATED);
    } else if (stores(lost)
        && mayBeDisposedOf(node)
        && block.stream().noneMatch(this::isWorkingStore)) {
      lose(
          node,
          why,
          "keep;\n",
          "a keep in its place saves the message from being discarded",
          Translation.Status.UNTRANSLATED);
    } else {
      lose(node, why, "", "", Translation.Status.UNTRANSLATED);
    }
  }

  private boolean isWorkingStore(Node node) {
    return ScriptTree.is(node, "keep", "fileinto")
        && obstacle(node.at().offset(), node.end()).isEmpty();
  }

  private void branch(List<Node> block, int index, String why) {
    Node node = block.get(index);
    List<Node> chain = block.subList(index, ScriptTree.endOfChain(block, index));
    boolean lastRule =
        chain.get(chain.size() - 1).end() == script.tree().get(script.tree().size() - 1).end();
    boolean saves = stores(chain) && mayBeDisposedOf(node);
    boolean deferred =
        origin == Translation.Origin.FASTMAIL
            && chain.size() == 1
            && FastmailScripts.onlyDefersActions(node)
            && ScriptTree.holds(node.tests(), "jmapquery")
            && script.text(node).contains("${stop}");
    boolean halts =
        deferred ? FastmailScripts.stopsLaterRules(node) : saves || (steers(chain) && !lastRule);
    if (!halts && chain.size() == 1) {
      lose(node, why, "", "", Translation.Status.UNTRANSLATED);
      return;
    }
    RuleCondition bound = condition(node.tests().get(0)).bound(true);
    String guard =
        "# Guard: the rule above kept its mail from the rules below. Once you have\n"
            + "# finished it, or can do without it, delete this.\n"
            + node.name()
            + " "
            + SieveText.test(bound, " ".repeat(node.name().length() + 1))
            + (halts
                ? " {\n  " + (deferred ? FastmailScripts.STOP_LATER_RULES : halt(node)) + "\n}\n"
                : " {\n}\n");
    boolean all = bound.equals(RuleCondition.always());
    lose(
        node,
        why,
        guard,
        (all ? "no mail" : "no mail that it may have taken")
            + " reaches the "
            + (halts ? "rules" : "branches")
            + " after it, until you finish it and delete the guard below it",
        all && halts ? Translation.Status.HELD : Translation.Status.UNTRANSLATED);
  }

  private void lose(
      Node node, String why, String instead, String consequence, Translation.Status status) {
    script.commentOut(node, "commented out: " + why, instead);
    script.note(
        node.at().offset(),
        status,
        "commented out: " + why + (consequence.isEmpty() ? "" : "; " + consequence));
  }

  private String halt(Node node) {
    return isDisposedOfBefore(node) ? "keep; stop;" : "stop;";
  }

  private boolean isDisposedOfBefore(Node node) {
    return ScriptTree.goesOnAfter(ScriptTree.before(script.tree(), node), LostRules::disposes);
  }

  /** A message that is forwarded or piped, and stored nowhere, goes to Trash too. */
  private static boolean disposes(Node node) {
    return ScriptTree.is(node, DISPOSALS)
        || (ScriptTree.is(node, "redirect", "pipe") && !ScriptTree.hasTag(node, ":copy"));
  }

  private boolean mayBeDisposedOf(Node node) {
    if (isDisposedOfBefore(node)) {
      return true;
    }
    List<List<Node>> enclosing =
        ScriptTree.blocks(script.tree())
            .filter(
                block ->
                    !block.isEmpty()
                        && block.get(0).at().offset() <= node.at().offset()
                        && node.end() <= block.get(block.size() - 1).end())
            .toList();
    for (int i = enclosing.size() - 1; i >= 0; i--) {
      List<Node> after =
          enclosing.get(i).stream()
              .dropWhile(
                  each -> each.at().offset() < node.end() || ScriptTree.is(each, "elsif", "else"))
              .toList();
      if (ScriptTree.commands(after).anyMatch(LostRules::disposes)) {
        return true;
      }
      if (ScriptTree.stops(after)) {
        break;
      }
    }
    return false;
  }

  private boolean steers(List<Node> nodes) {
    return ScriptTree.commands(nodes).anyMatch(node -> ScriptTree.is(node, STEERING))
        || (ScriptTree.holds(nodes, "addflag", "setflag", "removeflag")
            && ScriptTree.holds(script.tree(), "hasflag"));
  }

  /** Whether these may have put the message somewhere, which is assumed of an unknown command. */
  private static boolean stores(List<Node> nodes) {
    return ScriptTree.commands(nodes)
        .anyMatch(
            node ->
                !ScriptTree.is(node, SIDE_EFFECTS)
                    && !ScriptTree.is(node, STEERING)
                    && !ScriptTree.is(node, DISPOSALS));
  }

  private RuleCondition condition(Node test) {
    if (obstacle(test.at().offset(), test.end()).isEmpty()) {
      return new RuleCondition.Test(script.text(test), List.of(), Set.of());
    }
    List<RuleCondition> parts = test.tests().stream().map(this::condition).toList();
    if (parts.isEmpty() || !test.arguments().isEmpty()) {
      return new RuleCondition.Unknown(test.name());
    }
    return switch (test.name()) {
      case "allof" -> RuleCondition.all(parts);
      case "anyof" -> RuleCondition.any(parts);
      case "not" -> RuleCondition.not(RuleCondition.all(parts));
      default -> new RuleCondition.Unknown(test.name());
    };
  }
}
