package org.sievewatch.agent.service.scripts;

import java.nio.file.Path;
import java.util.List;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.runtime.Program;

/** Compiles and checks scripts. It needs no server and no state. */
public final class ScriptService {
  /**
   * What is wrong with a script.
   *
   * @param severity how bad it is that the script does not compile; {@code NOTICE} if it does
   */
  public record CheckResult(List<CheckFinding> findings, Problem.Severity severity) {}

  /** An error or a warning. */
  public record CheckFinding(
      String severity, @Json.Inline Place place, String text, @Json.Omit Diagnostic diagnostic) {}

  private ScriptService() {}

  public static CheckResult check(ScriptFile file) {
    Compilation compiled = file.compile();
    return new CheckResult(
        compiled.diagnostics().stream()
            .map(
                each ->
                    new CheckFinding(
                        each.isError() ? "error" : "warning", each.place(), each.text(), each))
            .toList(),
        compiled.program() == null ? file.severity() : Problem.Severity.NOTICE);
  }

  /** The script as this account would run it. Throws a {@link Failure} with every fault. */
  public static Program compile(Path script, Account account) {
    return new ScriptCache().program(script, account);
  }
}
