package org.sievewatch.agent.service.drafts;

import java.util.Map;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.rules.NamedRule;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.engine.runtime.Program;

/**
 * Keeps a holiday reply apart from any other {@code vacation}, in a script and in those that run
 * with it. The reply answers all mail, and a second one for a message is an error (RFC 5230 §4.7).
 * Two that are written as code may well exclude each other, so they are allowed.
 */
public final class VacationConflicts {
  private VacationConflicts() {}

  /** Before a holiday reply is added. */
  public static void requireNoVacation(ScriptStore store, OpenedScripts.Opened script) {
    sources(store, script).forEach((file, text) -> RuleScript.of(text).requireNoVacation(file));
  }

  /** Before a {@code vacation} is added as code. */
  public static void requireNoHoliday(ScriptStore store, OpenedScripts.Opened script) {
    sources(store, script).forEach((file, text) -> RuleScript.of(text).requireNoHoliday(file));
  }

  /** Before a rule is switched on. */
  public static void requireRoomFor(
      NamedRule rule, ScriptStore store, OpenedScripts.Opened script) {
    if (!rule.on() && rule.holiday().isPresent()) {
      requireNoVacation(store, script);
    } else if (!rule.on() && RuleScript.of(rule.code()).hasVacation()) {
      requireNoHoliday(store, script);
    }
  }

  private static Map<String, String> sources(ScriptStore store, OpenedScripts.Opened script) {
    Program program = OpenedScripts.compile(store, script.name(), script.text()).program();
    return program == null ? Map.of(script.file().toString(), script.text()) : program.sources();
  }
}
