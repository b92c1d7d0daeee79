package org.sievewatch.app.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;
import org.sievewatch.config.Sweep;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;

/** The doctor's steps on an account's scripts and lists. */
final class ScriptChecks {
  private static final Set<String> SENDING =
      Set.of("redirect", "vacation", "reject", "ereject", "notify");

  private final Account account;
  private final FindingSink findings;

  ScriptChecks(Account account, FindingSink findings) {
    this.account = account;
    this.findings = findings;
  }

  /** Whether the account's script has a command that sends mail. Sweeps send none. */
  boolean run() {
    boolean sends = compile(account.script()).map(ScriptChecks::sends).orElse(false);
    account.sweeps().stream()
        .map(Sweep::script)
        .distinct()
        .filter(script -> !script.equals(account.script()))
        .forEach(this::compile);
    account
        .globalScripts()
        .filter(folder -> !Files.isDirectory(folder))
        .ifPresent(
            folder ->
                findings.warn(
                    "script",
                    "`global_scripts` "
                        + folder
                        + " is not a folder. Create it, or fix the path."));
    new TreeMap<>(account.lists())
        .forEach(
            (name, file) ->
                findings
                    .attempt("lists", () -> new AddressBooks(Map.of(name, file)).refresh())
                    .ifPresent(
                        problems -> {
                          findings.ok("lists", name + ": " + file);
                          problems.forEach(problem -> findings.warn("lists", problem.text()));
                        }));
    return sends;
  }

  private Optional<Program> compile(Path script) {
    Compilation compiled = Language.compile(script, account.globalScripts().orElse(null));
    if (compiled.program() != null) {
      findings.ok("script", script + " compiles");
    }
    for (Diagnostic diagnostic : compiled.diagnostics()) {
      if (diagnostic.isError()) {
        findings.fail(
            "script",
            Files.isRegularFile(script) ? Problem.Severity.FAILED : Problem.Severity.MISCONFIGURED,
            diagnostic.render());
      } else {
        findings.warn("script", diagnostic.render());
      }
    }
    return Optional.ofNullable(compiled.program());
  }

  private static boolean sends(Program program) {
    return !Collections.disjoint(program.commands(), SENDING);
  }
}
