package org.sievewatch.app.cli.script;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.scripts.ScriptFile;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = {
      "Check scripts, and show each mistake with its line and a likely fix.",
      "Exits 1 on an error; warnings alone do not fail."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch check filter.sieve",
      "  sievewatch check --global-scripts site filter.sieve expire.sieve",
      "  sievewatch check                    Every script in the configuration"
    })
final class CheckCommand implements Callable<Integer> {
  @Parameters(paramLabel = "SCRIPT", description = "Default: the configuration's scripts.")
  private final List<Path> scripts = new ArrayList<>();

  @Mixin final ScriptOptions options = new ScriptOptions();
  @Mixin final OutputOptions output = new OutputOptions();

  private final Shell shell;

  CheckCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Map<ScriptFile, List<Account>> sources = new LinkedHashMap<>();
    if (scripts.isEmpty()) {
      if (options.accounts.file().isEmpty()
          && Files.notExists(ConfigFiles.locate(shell, options.accounts))) {
        throw Failure.misconfigured("name a script, as in `sievewatch check filter.sieve`.");
      }
      for (Account account : ConfigFiles.load(shell, options.accounts).accounts()) {
        Path global = options.globalScripts(Optional.of(account));
        sayWhichIsActive(account);
        for (Path script : ScriptService.scriptsOf(account)) {
          sources
              .computeIfAbsent(new ScriptFile(script, global), unused -> new ArrayList<>())
              .add(account);
        }
      }
    } else {
      List<Account> accounts = options.named(shell);
      for (Path script : scripts) {
        Optional<Account> named = ScriptOptions.accountFor(script, accounts);
        sources.put(
            new ScriptFile(script, options.globalScripts(named)),
            named.map(List::of).orElseGet(() -> usersOf(script)));
      }
    }
    int code = 0;
    for (Map.Entry<ScriptFile, List<Account>> source : sources.entrySet()) {
      code = Math.max(code, check(source.getKey(), source.getValue()));
    }
    return code;
  }

  private void sayWhichIsActive(Account account) {
    if (account.editing().allowed() && !output.json() && !output.quiet()) {
      shell.say(account.name() + ": " + ScriptService.describeActive(account));
    }
  }

  /**
   * The accounts whose configuration names this script. One that is missing or broken says nothing
   * of a script.
   */
  private List<Account> usersOf(Path script) {
    try {
      return ConfigFiles.load(shell, options.accounts).accounts().stream()
          .filter(
              account ->
                  Stream.concat(
                          ScriptService.configuredScripts(account).stream(),
                          ScriptService.activeScript(account).stream())
                      .anyMatch(script.toAbsolutePath().normalize()::equals))
          .toList();
    } catch (Failure unusable) {
      return List.of();
    }
  }

  private int check(ScriptFile source, List<Account> usedBy) {
    ScriptService.CheckResult result = ScriptService.check(source, usedBy);
    for (ScriptService.CheckFinding finding : result.findings()) {
      if (output.json()) {
        shell.json(finding);
      } else {
        shell.say(finding.diagnostic().render());
      }
    }
    if (result.severity() != Problem.Severity.NOTICE) {
      return result.severity().exitCode();
    }
    if (!output.json() && !output.quiet()) {
      int warnings = result.findings().size();
      shell.say(
          source.script()
              + ": ok"
              + (warnings == 0
                  ? ""
                  : warnings == 1 ? ", with 1 warning" : ", with " + warnings + " warnings"));
    }
    return 0;
  }
}
