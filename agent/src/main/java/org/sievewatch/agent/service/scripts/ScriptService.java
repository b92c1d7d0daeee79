package org.sievewatch.agent.service.scripts;

import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.scripts.ConfiguredNames;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.config.Account;
import org.sievewatch.config.Steering;
import org.sievewatch.config.Sweep;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.runtime.Program;

/** Compiles and checks scripts. It needs no server and no state. */
public final class ScriptService {
  /**
   * What is wrong with a script.
   *
   * @param severity how bad the worst error is; {@code NOTICE} if there is none
   */
  public record CheckResult(List<CheckFinding> findings, Problem.Severity severity) {}

  /** An error or a warning. */
  public record CheckFinding(
      String severity, @Json.Inline Place place, String text, @Json.Omit Diagnostic diagnostic) {}

  private ScriptService() {}

  /** Also finds the names that the configuration of an account that uses the script lacks. */
  public static CheckResult check(ScriptFile file, List<Account> usedBy) {
    Compilation compiled = file.compile();
    Program program = compiled.program();
    List<Diagnostic> missing =
        program == null
            ? List.of()
            : usedBy.stream()
                .flatMap(
                    account ->
                        ConfiguredNames.missing(
                            program,
                            account,
                            kind ->
                                kind != Reference.Kind.SMTP_SERVER
                                    || !onlySweeps(account, file.script()))
                            .stream())
                .toList();
    return new CheckResult(
        Stream.concat(compiled.diagnostics().stream(), missing.stream())
            .map(
                each ->
                    new CheckFinding(
                        each.isError() ? "error" : "warning", each.place(), each.text(), each))
            .toList(),
        program == null
            ? file.severity()
            : missing.isEmpty() ? Problem.Severity.NOTICE : Problem.Severity.FAILED);
  }

  /** The scripts that an account's configuration names, its own first. */
  public static List<Path> scriptsOf(Account account) {
    return Stream.of(
            Stream.of(account.script()),
            account.sweeps().stream().map(Sweep::script),
            account.steering().triggers().stream().map(Steering.Trigger::script))
        .flatMap(scripts -> scripts)
        .distinct()
        .toList();
  }

  /** A sweep sends nothing, whatever its script says. */
  private static boolean onlySweeps(Account account, Path script) {
    Path file = script.toAbsolutePath().normalize();
    return !account.script().equals(file)
        && account.sweeps().stream().anyMatch(sweep -> sweep.script().equals(file))
        && account.steering().triggers().stream()
            .noneMatch(trigger -> trigger.script().equals(file));
  }

  /** The script as this account would run it. Throws a {@link Failure} with every fault. */
  public static Program compile(Path script, Account account) {
    return new ScriptCache(Clock.systemUTC()).program(script, account);
  }
}
