package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.OptionalInt;
import java.util.function.Predicate;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.editing.CompiledDraft;
import org.sievewatch.agent.service.editing.SaveResult;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.editing.StoredScript;
import org.sievewatch.agent.service.preview.PredictedOutcome;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.engine.runtime.Program;

/** The preview and the save, which forms and the editor share. */
final class ScriptSaving {
  private ScriptSaving() {}

  static void preview(
      Visit visit,
      OpenedScripts.Opened script,
      String text,
      Predicate<PredictedOutcome> counted,
      String by) {
    ScriptStore store = visit.store();
    CompiledDraft draft = OpenedScripts.compile(store, script.name(), text);
    Program program = draft.program();
    if (program == null || !draft.canBeSaved()) {
      visit.render("faults", "draft", draft, "title", "No preview while there is an error.");
      return;
    }
    Program saved = OpenedScripts.compile(store, script.name(), visit.script().text()).program();
    visit.render(
        "effect",
        "by",
        by,
        "draft",
        draft,
        "effect",
        visit.state.previews.effect(visit.wiring(), visit.account(), program, saved, counted));
  }

  /**
   * Goes to the page {@code next} if the text is saved, and otherwise says why it is not. That page
   * offers to apply the whole script.
   */
  static void save(Visit visit, OpenedScripts.Opened script, String text, String next) {
    if (saved(visit, script, text)) {
      visit.goTo(visit.link(next, "script", script.name(), "saved", "script"));
    }
  }

  /** The same for the list of rules, which offers to apply the rule with this index, if any. */
  static void saveRules(
      Visit visit, OpenedScripts.Opened script, RuleScript rules, OptionalInt offered) {
    if (saved(visit, script, rules.text())) {
      visit.goTo(
          offered.isPresent() && rules.rule(offered.getAsInt()).canBeApplied()
              ? ruleSaved(visit, script, rules, offered.getAsInt())
              : visit.link("/rules", "script", script.name(), "saved", "yes"));
    }
  }

  /** The list of rules, with the offer to apply one of them. */
  static String ruleSaved(Visit visit, OpenedScripts.Opened script, RuleScript rules, int index) {
    String version = new StoredScript(rules.text().getBytes(UTF_8)).version();
    return visit.link(
        "/rules", "script", script.name(), "saved", "rule", "version", version, "index", index);
  }

  /** Answers only if the text is not saved. */
  static boolean saved(Visit visit, OpenedScripts.Opened script, String text) {
    SaveResult result = visit.store().save(script.name(), text.getBytes(UTF_8), script.version());
    if (result instanceof SaveResult.Faulty faulty) {
      visit.http.status(422);
      visit.render("faults", "draft", faulty.draft(), "title", "Not saved, because of an error.");
    } else if (result instanceof SaveResult.ChangedMeanwhile) {
      OpenedScripts.Opened now = visit.script();
      visit.http.status(409);
      visit.render(
          "conflict", "script", now, "mine", text, "lines", ChangedLine.between(now.text(), text));
    }
    return result instanceof SaveResult.Saved;
  }

  static boolean anyRuleTakes(PredictedOutcome outcome) {
    return !outcome.fired().isEmpty();
  }
}
