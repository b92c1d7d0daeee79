package org.sievewatch.engine.compile;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.sievewatch.engine.runtime.Fault;

/** Says what to do about a word that a script may not use. Only a faulty script pays for this. */
final class Hints {
  /** Ends a fix that {@code import} would make too. */
  static final String OR_IMPORT = ", or let `sievewatch import` adapt the script";

  private final Vocabulary vocabulary;
  private final Registry script;
  private final Map<String, Registry> alone = new LinkedHashMap<>();
  private final Registry everything;

  Hints(Vocabulary vocabulary, Registry script) {
    this.vocabulary = vocabulary;
    this.script = script;
    this.everything = new Registry(vocabulary);
    for (Extension extension : vocabulary.extensions()) {
      Registry registry = new Registry(vocabulary);
      registry.require(extension.capability());
      everything.require(extension.capability());
      alone.put(extension.capability(), registry);
    }
  }

  Fault command(String name) {
    if (name.equals("=")) {
      return needs("$name = ...", registry -> registry.commands.containsKey(name))
          .orElseGet(() -> new Fault("expected a command"));
    }
    Set<String> known = new HashSet<>(everything.commands.keySet());
    known.addAll(List.of("require", "if", "elsif", "else"));
    String fix =
        everything.tests.containsKey(name)
            ? "it is a test: write if " + name + " ... { }"
            : Spelling.suggest(name, known);
    return needs(name, registry -> registry.commands.containsKey(name))
        .orElseGet(() -> unknown("command", name, fix));
  }

  Fault test(String name) {
    String fix =
        everything.commands.containsKey(name)
            ? "it is a command: put it in a block, { }"
            : Spelling.suggest(name, everything.tests.keySet());
    return needs(name, registry -> registry.tests.containsKey(name))
        .orElseGet(() -> unknown("test", name, fix));
  }

  Fault tag(Signature signature, String name) {
    List<String> known = everything.tags(signature).stream().map(tag -> tag.name).toList();
    String near = Spelling.suggest(name, known);
    String fix =
        !near.isEmpty() || known.isEmpty()
            ? near
            : "it takes " + String.join(" ", new TreeSet<>(known));
    return needs(name, r -> r.tags(signature).stream().anyMatch(tag -> tag.name.equals(name)))
        .or(() -> refused(name))
        .orElseGet(() -> new Fault(signature.name + " takes no " + Spelling.cut(name), fix));
  }

  Fault comparator(String name) {
    String fix = Spelling.suggest(name, everything.comparators.keySet());
    return needs("the comparator " + name, registry -> registry.comparators.containsKey(name))
        .orElseGet(() -> new Fault("unknown comparator " + Fault.quote(name), fix));
  }

  Fault capability(String name, Set<String> wordsUsed) {
    Vocabulary.Refusal refusal = vocabulary.refusals().ofCapability(name);
    if (refusal == null) {
      String near = Spelling.suggest(name, alone.keySet());
      return new Fault(
          "unknown capability " + Fault.quote(name),
          near.isEmpty()
              ? "`sievewatch capabilities` lists what can be required" + OR_IMPORT
              : near);
    }
    boolean unused = !refusal.words().isEmpty() && Collections.disjoint(refusal.words(), wordsUsed);
    return new Fault(
        Fault.quote(name) + " " + refusal.why(),
        (unused ? "the script never uses it, so it can simply be removed" : refusal.instead())
            + OR_IMPORT);
  }

  private Fault unknown(String kind, String name, String fix) {
    return refused(name)
        .orElseGet(() -> new Fault("unknown " + kind + " " + Fault.quote(name), fix));
  }

  private Optional<Fault> refused(String word) {
    return Optional.ofNullable(vocabulary.refusals().ofWord(word))
        .map(refusal -> new Fault(word + " " + refusal.why(), refusal.instead()));
  }

  /** Names the smallest capability that brings the word, if one does. */
  private Optional<Fault> needs(String word, Predicate<Registry> brings) {
    return alone.entrySet().stream()
        .filter(entry -> !script.capabilities.contains(entry.getKey()))
        .filter(entry -> brings.test(entry.getValue()))
        .min(Comparator.comparingInt(entry -> entry.getValue().capabilities.size()))
        .map(entry -> missing(word, entry.getKey()));
  }

  static Fault missing(String word, String capability) {
    return new Fault(
        word + " needs the extension \"" + capability + "\"",
        "add `require \""
            + capability
            + "\";` at the top of the script, or run `sievewatch import`");
  }
}
