package org.sievewatch.app.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.filter.scripts.ConfiguredNames;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;

/** The doctor's steps on an account's scripts and lists. */
final class ScriptChecks {

  private final Account account;
  private final FindingSink findings;

  ScriptChecks(Account account, FindingSink findings) {
    this.account = account;
    this.findings = findings;
  }

  /** Whether the account's script has a command that sends mail. Sweeps send none. */
  boolean run() {
    boolean sends = findings.attempt("script", this::compileAll).orElse(false);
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

  private boolean compileAll() {
    Optional<Path> active = ScriptService.activeScript(account);
    if (active.isEmpty()) {
      findings.warn("script", ScriptService.describeActive(account));
    } else if (account.editing().allowed()) {
      findings.ok("script", ScriptService.describeActive(account));
    }
    boolean sends = active.flatMap(this::compile).map(ScriptChecks::sends).orElse(false);
    ScriptService.scriptsOf(account).stream().skip(active.isEmpty() ? 0 : 1).forEach(this::compile);
    return sends;
  }

  private Optional<Program> compile(Path script) {
    Compilation compiled = Language.compile(script, account.globalScripts().orElse(null));
    List<Diagnostic> diagnostics = new ArrayList<>(compiled.diagnostics());
    if (compiled.program() != null) {
      findings.ok("script", script + " compiles");
      // The SMTP server has a step of its own.
      diagnostics.addAll(
          ConfiguredNames.missing(
              compiled.program(), account, kind -> kind != Reference.Kind.SMTP_SERVER));
    }
    for (Diagnostic diagnostic : diagnostics) {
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
    return program.references().stream()
        .anyMatch(reference -> reference.kind() == Reference.Kind.SMTP_SERVER);
  }
}
