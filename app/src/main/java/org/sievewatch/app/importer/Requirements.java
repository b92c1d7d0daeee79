package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/** Makes a script require what it uses, and nothing that is missing here. */
final class Requirements {
  /** These change what the rest of a script means, so they are added only for their own words. */
  private static final Map<String, List<String>> ONLY_FOR =
      Map.of(
          "variables", List.of("set", "string", "global", "extracttext"),
          "ihave", List.of("ihave", "error"),
          "encoded-character", List.of(),
          "vnd.momentum", List.of("ec_log"),
          "imapsieve", List.of(),
          "vnd.dovecot.imapsieve", List.of());

  private final ScriptEditor script;
  private final List<String> known = Language.capabilities();

  Requirements(ScriptEditor script) {
    this.script = script;
  }

  /** What the script's {@code require} commands name, wherever they stand. */
  Set<String> written() {
    return commands().stream()
        .flatMap(ScriptTree::strings)
        .map(ScriptTree::text)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private List<Node> commands() {
    return ScriptTree.named(script.tree(), "require").toList();
  }

  /** What would still be wrong if the script required all that it needs. */
  List<Diagnostic> errors() {
    return errors(everything());
  }

  private Set<String> everything() {
    Set<String> written = written();
    return known.stream()
        .filter(
            name ->
                written.contains(name)
                    || !ONLY_FOR.containsKey(name)
                    || ScriptTree.holds(script.tree(), ONLY_FOR.get(name).toArray(String[]::new)))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Compiles with these capabilities in place of the script's own. Places stay as they are. */
  private List<Diagnostic> errors(Set<String> capabilities) {
    StringBuilder text = new StringBuilder(SieveText.require(capabilities).strip()).append('\n');
    int done = 0;
    for (Node require : commands()) {
      text.append(script.text(done, require.at().offset()));
      text.append(script.text(require.at().offset(), require.end()).replaceAll("[^\n]", " "));
      done = require.end();
    }
    text.append(script.textFrom(done));
    return Language.compile("imported", text.toString().getBytes(UTF_8), null, null)
        .diagnostics()
        .stream()
        .filter(Diagnostic::isError)
        .map(
            error ->
                new Diagnostic(
                    true,
                    new Place("", error.place().line() - 1, error.place().column()),
                    error.problem(),
                    error.fix(),
                    "",
                    0))
        .toList();
  }

  /** For a script that has no {@link #errors}. */
  void fix() {
    Set<String> written = written();
    Set<String> kept = new LinkedHashSet<>(written);
    kept.retainAll(known);
    Set<String> needed = errors(kept).isEmpty() ? new TreeSet<>(kept) : everything();
    // Backwards, so that vacation-seconds is tried before vacation, which it brings along.
    for (String name : new TreeSet<>(needed).descendingSet()) {
      if (!kept.contains(name) || (name.startsWith("vnd.") && !ONLY_FOR.containsKey(name))) {
        needed.remove(name);
        if (!errors(needed).isEmpty()) {
          needed.add(name);
        }
      }
    }
    Set<String> atTop = new HashSet<>();
    List<Node> leading =
        script.tree().stream().takeWhile(node -> node.name().equals("require")).toList();
    for (Node require : commands()) {
      List<String> names = ScriptTree.strings(require).map(ScriptTree::text).toList();
      List<String> dropped = names.stream().filter(name -> !needed.contains(name)).toList();
      if (!dropped.isEmpty()) {
        script.note(require, "dropped " + quoted(dropped) + ", which nothing here uses");
      }
      if (leading.contains(require)) {
        atTop.addAll(names);
        keepOnly(require, needed);
      } else {
        script.note(require, "moved this require to the top");
        script.remove(require);
      }
    }
    add(
        leading,
        needed.stream()
            .filter(name -> !atTop.contains(name))
            .collect(Collectors.toCollection(TreeSet::new)),
        written);
    script.apply();
  }

  private void keepOnly(Node require, Set<String> needed) {
    List<Argument.Quoted> items = ScriptTree.strings(require).toList();
    int lastKept = items.size() - 1;
    while (lastKept >= 0 && !needed.contains(ScriptTree.text(items.get(lastKept)))) {
      lastKept--;
    }
    if (lastKept < 0) {
      script.remove(require);
      return;
    }
    for (int i = 0; i < lastKept; i++) {
      if (!needed.contains(ScriptTree.text(items.get(i)))) {
        script.replace(items.get(i).at().offset(), items.get(i + 1).at().offset(), "");
      }
    }
    script.replace(items.get(lastKept).end(), items.get(items.size() - 1).end(), "");
  }

  private void add(List<Node> leading, Set<String> missing, Set<String> written) {
    if (missing.isEmpty()) {
      return;
    }
    // Comments above the first rule may be that rule's own, so the new line goes above them.
    int place = leading.isEmpty() ? 0 : leading.get(0).at().offset();
    script.replace(place, place, SieveText.require(missing));
    List<String> added = missing.stream().filter(name -> !written.contains(name)).toList();
    if (!added.isEmpty()) {
      script.note(place, Translation.Status.TRANSLATED, "added a require for " + quoted(added));
    }
  }

  private static String quoted(List<String> names) {
    return names.stream().map(SieveText::quote).collect(Collectors.joining(", "));
  }
}
