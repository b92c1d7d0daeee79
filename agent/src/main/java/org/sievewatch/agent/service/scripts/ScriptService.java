package org.sievewatch.agent.service.scripts;

import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.scripts.ActiveScript;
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
    List<Diagnostic> diagnostics = diagnostics(compiled, file.script(), usedBy);
    return new CheckResult(
        diagnostics.stream()
            .map(
                each ->
                    new CheckFinding(
                        each.isError() ? "error" : "warning", each.place(), each.text(), each))
            .toList(),
        compiled.program() == null
            ? file.severity()
            : diagnostics.stream().anyMatch(Diagnostic::isError)
                ? Problem.Severity.FAILED
                : Problem.Severity.NOTICE);
  }

  /** The compiler's diagnostics, and then the names that these accounts' configuration lacks. */
  public static List<Diagnostic> diagnostics(
      Compilation compiled, Path script, List<Account> usedBy) {
    Program program = compiled.program();
    List<Diagnostic> all = new ArrayList<>(compiled.diagnostics());
    if (program != null) {
      for (Account account : usedBy) {
        all.addAll(
            ConfiguredNames.missing(
                program,
                account,
                kind -> kind != Reference.Kind.SMTP_SERVER || !onlySweeps(account, script)));
      }
    }
    return List.copyOf(all);
  }

  /** The script that filters the account's new mail; empty if an editor has switched that off. */
  public static Optional<Path> activeScript(Account account) {
    return ActiveScript.of(account);
  }

  /** Says which script that is, and why if it is not the configured one. */
  public static String describeActive(Account account) {
    return ActiveScript.of(account)
        .map(
            script ->
                "the active script is "
                    + script
                    + (script.equals(account.script()) ? "" : ", chosen over ManageSieve"))
        .orElse("no script is active, so all new mail is kept; activate one over ManageSieve");
  }

  /** The active script as a program, which has no rules if no script is active. */
  public static Program compileActive(Account account) {
    return compile(ActiveScript.toRun(account), account);
  }

  /** The scripts that an account runs, the active one first. */
  public static List<Path> scriptsOf(Account account) {
    return withSweepsAndTriggers(ActiveScript.of(account).stream(), account);
  }

  /** The scripts that an account's configuration names, whichever is active. */
  public static List<Path> configuredScripts(Account account) {
    return withSweepsAndTriggers(Stream.of(account.script()), account);
  }

  private static List<Path> withSweepsAndTriggers(Stream<Path> main, Account account) {
    return Stream.of(
            main,
            account.sweeps().stream()
                .map(Sweep::script)
                .filter(script -> !script.equals(account.script())),
            account.steering().triggers().stream().map(Steering.Trigger::script))
        .flatMap(scripts -> scripts)
        .distinct()
        .toList();
  }

  /** A sweep sends nothing, whatever its script says. */
  private static boolean onlySweeps(Account account, Path script) {
    Path file = script.toAbsolutePath().normalize();
    return !account.script().equals(file)
        && !ActiveScript.toRun(account).equals(file)
        && account.sweeps().stream().anyMatch(sweep -> sweep.script().equals(file))
        && account.steering().triggers().stream()
            .noneMatch(trigger -> trigger.script().equals(file));
  }

  /** The script as this account would run it. Throws a {@link Failure} with every fault. */
  public static Program compile(Path script, Account account) {
    return new ScriptCache(Clock.systemUTC()).program(script, account);
  }
}
