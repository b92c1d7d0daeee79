package org.sievewatch.agent.service.drafts;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.editing.CompiledDraft;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.editing.StoredScript;
import org.sievewatch.agent.service.rules.NamedRule;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.runtime.Program;

/**
 * Remembers the texts that pages were made from. A form then edits the text that its user saw, even
 * if the file has changed since, and the store's refusal can show both.
 */
public final class OpenedScripts {
  private final Cache<String, String> texts =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(16 << 20)
          .<String, String>weigher((version, text) -> text.length() + 200)
          .build();

  /** A script as it was read. */
  public record Opened(String name, Path file, String text, String version) {
    /** Whether this branch of a compiled script is on the rule's first line. */
    public boolean begins(NamedRule rule, Place branch) {
      return branch.file().equals(file.toString()) && branch.line() == rule.firstLine();
    }

    /** A browser's text, with this file's line ends. */
    public String withSameLineEnds(String typed) {
      String plain = typed.replace("\r\n", "\n");
      return text.contains("\r\n") ? plain.replace("\n", "\r\n") : plain;
    }
  }

  /** The script as it is now. One that is missing is empty. */
  public Opened open(ScriptStore store, String name) {
    Path file = store.fileOf(name);
    if (store.list().stream().noneMatch(script -> script.name().equals(name))) {
      return new Opened(name, file, "", StoredScript.ABSENT);
    }
    StoredScript stored = store.read(name);
    texts.put(stored.version(), text(stored, file.toString()));
    return new Opened(name, file, stored.text(), stored.version());
  }

  /** Throws a {@link Failure} that calls it {@code name} unless it is UTF-8. */
  public static String text(StoredScript stored, String name) {
    if (!Arrays.equals(stored.text().getBytes(UTF_8), stored.bytes())) {
      throw Failure.misconfigured(
          name
              + " is not UTF-8, and saving it here would damage it. Convert it with a text editor.");
    }
    return stored.text();
  }

  /** The script as it was when it had this version. */
  public Opened reopen(ScriptStore store, String name, String version) {
    Opened now = open(store, name);
    String text = version.equals(StoredScript.ABSENT) ? "" : texts.getIfPresent(version);
    if (text == null) {
      throw Failure.misconfigured(
          now.file()
              + " has changed since this page was opened. Nothing was saved. Open it again in another tab, and copy your edit there.");
    }
    return new Opened(name, now.file(), text, version);
  }

  /** Whether this script is the active one, or is included by that. */
  public static boolean filtersNewMail(ScriptStore store, String name) {
    Map<String, String> sources = activeSources(store);
    return store.list().stream()
        .anyMatch(
            script ->
                script.name().equals(name)
                    && (script.active() || sources.containsKey(script.file().toString())));
  }

  /**
   * Changes when another script becomes active, or the active one or any that it includes changes.
   */
  public static String activeDigest(ScriptStore store) {
    StringBuilder all = new StringBuilder();
    activeSources(store)
        .forEach((file, text) -> all.append(file).append('\0').append(text).append('\0'));
    return new StoredScript(all.toString().getBytes(UTF_8)).version();
  }

  /** The rules with a test, in the active script and in those that it includes, by file. */
  public static Map<Path, List<NamedRule>> activeRules(ScriptStore store) {
    Map<Path, List<NamedRule>> rules = new LinkedHashMap<>();
    activeSources(store)
        .forEach(
            (file, text) ->
                rules.put(
                    Path.of(file),
                    RuleScript.of(text).rules().stream().filter(NamedRule::hasTest).toList()));
    rules.values().removeIf(List::isEmpty);
    return rules;
  }

  /** Empty if no script is active, or if it does not compile. */
  private static Map<String, String> activeSources(ScriptStore store) {
    return store.activeProgram().map(Program::sources).orElse(Map.of());
  }

  /** Where a rule begins in the active script. Throws a {@link Failure} if that is in doubt. */
  public static Place placeOf(ScriptStore store, Opened seen, int index) {
    NamedRule rule = RuleScript.of(seen.text()).rule(index);
    if (!store.read(seen.name()).version().equals(seen.version())) {
      throw Failure.misconfigured(
          seen.file()
              + " has changed since the rule was saved, so nothing was applied. Save the rule again.");
    }
    List<Place> places =
        store.activeProgram().map(Program::rules).orElse(List.of()).stream()
            .filter(place -> seen.begins(rule, place))
            .toList();
    if (places.size() != 1) {
      throw Failure.misconfigured(
          places.isEmpty()
              ? "The active script has an error, or does not include this rule, so nothing was applied. See the editor."
              : "Line "
                  + rule.firstLine()
                  + " has several rules, so nothing was applied. Give each a line of its own in the editor.");
    }
    return places.get(0);
  }

  /** Compiles a text as it would run: within the active script, if that includes it. */
  public static CompiledDraft compile(ScriptStore store, String name, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    CompiledDraft alone = store.compile(name, bytes);
    if (!alone.canBeSaved()
        || store.list().stream()
            .anyMatch(script -> script.active() && script.name().equals(name))) {
      return alone;
    }
    return store
        .compileWithinActive(name, bytes)
        .filter(
            within ->
                within.program() != null
                    && within.program().sources().containsKey(within.file().toString()))
        .orElse(alone);
  }
}
