package org.sievewatch.app.importer;

import java.util.List;
import org.sievewatch.engine.syntax.Node;

/**
 * Moves flags above the filing that they follow. Proton has one message with labels, so a flag
 * shows wherever it is set; in standard Sieve a copy gets only the flags set before it.
 */
final class EarlyFlags {
  private static final String[] FLAGS = {"addflag", "setflag", "removeflag"};
  private static final String[] STORES = {"fileinto", "keep"};

  /** What a flag can be moved past, beside {@code addflag}: it neither ends nor steers the run. */
  private static final String[] NEUTRAL = {
    "if", "elsif", "else", "fileinto", "keep", "expire", "unexpire", "vacation"
  };

  /** Each round parses the script anew. A flag that is left after so many is reported. */
  private static final int MOST_ROUNDS = 100;

  private final ScriptEditor script;

  private EarlyFlags(ScriptEditor script) {
    this.script = script;
  }

  static void move(ScriptEditor script) {
    EarlyFlags flags = new EarlyFlags(script);
    int round = 0;
    do {
      flags.moveWithin(script.tree());
    } while (script.apply() && ++round < MOST_ROUNDS);
    ScriptTree.named(script.tree(), FLAGS)
        .filter(flag -> ScriptTree.goesOnAfter(ScriptTree.before(script.tree(), flag), "fileinto"))
        .forEach(
            flag ->
                script.note(
                    flag,
                    "does not reach a copy that an earlier rule has filed; if it should, move it up"));
  }

  /**
   * Inner blocks come first, since a move carries them along. Returns whether anything is moved.
   */
  private boolean moveWithin(List<Node> block) {
    boolean inner = false;
    for (Node node : block) {
      inner |= moveWithin(ScriptTree.body(node));
    }
    if (inner) {
      return true;
    }
    boolean moved = false;
    for (int first = 0, end; first < block.size(); first = end) {
      end = ScriptTree.endOfChain(block, first);
      int target = target(block, first, end);
      if (target < first) {
        script.moveAbove(block, first, end - 1, target);
        script.note(
            block.get(first), "moved above the filing, so that the flag reaches the filed copy");
        moved = true;
      }
    }
    return moved;
  }

  /** The earliest filing that these commands can be moved above; else their own place. */
  private int target(List<Node> block, int first, int end) {
    List<Node> moved = block.subList(first, end);
    if (!ScriptTree.holds(moved, FLAGS)
        || !ScriptTree.commands(moved)
            .allMatch(
                node -> ScriptTree.is(node, FLAGS) || ScriptTree.is(node, "if", "elsif", "else"))
        || readsState(moved)) {
      return first;
    }
    boolean onlyAdds = !ScriptTree.holds(moved, "setflag", "removeflag");
    boolean hasTests = ScriptTree.holds(moved, "if");
    int target = first;
    boolean files = false;
    for (int i = first - 1; i >= 0; i--) {
      List<Node> passed = List.of(block.get(i));
      boolean neutral =
          ScriptTree.commands(passed)
              .allMatch(
                  node ->
                      ScriptTree.is(node, NEUTRAL) || (onlyAdds && node.name().equals("addflag")));
      if (!neutral || (hasTests ? readsState(passed) : ScriptTree.holds(passed, "hasflag"))) {
        break;
      }
      files |= ScriptTree.holds(passed, STORES);
      if (files && !ScriptTree.is(block.get(i), "elsif", "else")) {
        target = i;
        files = false;
      }
    }
    return target;
  }

  /** Whether the order of the rules decides what these see. */
  private static boolean readsState(List<Node> nodes) {
    return ScriptTree.holds(nodes, "hasflag", "hasexpiration", "expiration")
        || ScriptTree.all(nodes)
            .flatMap(ScriptTree::strings)
            .anyMatch(string -> string.octets().matches("(?s).*\\$\\{\\d.*"));
  }
}
