package org.sievewatch.app.cli.script;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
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
      "Compile scripts, and show each fault with its place and a likely fix.",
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
    Set<ScriptFile> sources = new LinkedHashSet<>();
    if (scripts.isEmpty()) {
      if (options.accounts.file().isEmpty()
          && Files.notExists(ConfigFiles.locate(shell, options.accounts))) {
        throw Failure.misconfigured("name a script, as in `sievewatch check filter.sieve`.");
      }
      for (Account account : ConfigFiles.load(shell, options.accounts).accounts()) {
        Path global = options.globalScripts(Optional.of(account));
        sources.add(new ScriptFile(account.script(), global));
        account.sweeps().forEach(sweep -> sources.add(new ScriptFile(sweep.script(), global)));
      }
    } else {
      List<Account> accounts = options.named(shell);
      for (Path script : scripts) {
        sources.add(
            new ScriptFile(
                script, options.globalScripts(ScriptOptions.accountFor(script, accounts))));
      }
    }
    int code = 0;
    for (ScriptFile source : sources) {
      code = Math.max(code, check(source));
    }
    return code;
  }

  private int check(ScriptFile source) {
    ScriptService.CheckResult result = ScriptService.check(source);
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
