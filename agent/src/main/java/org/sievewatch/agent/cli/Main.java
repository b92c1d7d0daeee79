package org.sievewatch.agent.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.sievewatch.agent.cli.filter.FilterCommands;
import org.sievewatch.agent.cli.history.HistoryCommands;
import org.sievewatch.agent.cli.script.ScriptCommands;
import org.sievewatch.agent.cli.setup.SetupCommands;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.ports.Problem;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The entry point. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.setProperty("slf4j.provider", "org.sievewatch.agent.cli.shell.StderrLog");
    System.setProperty("slf4j.internal.verbosity", "WARN");
    System.exit(run(Shell.system(), args));
  }

  /** Runs one command, and returns its exit code. */
  public static int run(Shell shell, String... args) {
    try {
      CommandLine commands = commandLine(shell, args);
      if (args.length == 0) {
        commands.usage(shell.err());
        return Problem.Severity.MISCONFIGURED.exitCode();
      }
      return commands.execute(args);
    } catch (OutOfMemoryError full) {
      return Errors.outOfMemory(shell);
    } finally {
      shell.out().flush();
      shell.err().flush();
    }
  }

  private static CommandLine commandLine(Shell shell, String... args) {
    Map<String, Function<Shell, Object>> commands = new LinkedHashMap<>();
    FilterCommands.addTo(commands, Main::run);
    ScriptCommands.addTo(commands);
    HistoryCommands.addTo(commands);
    SetupCommands.addTo(commands);
    // Reading every command's annotations slows the start, and only help and completion need them
    // all.
    if (args.length > 0
        && commands.containsKey(args[0])
        && !args[0].equals("generate-completion")) {
      commands.keySet().retainAll(Set.of(args[0]));
    }
    CommandLine root = new CommandLine(rootSpec());
    commands.forEach((name, command) -> root.addSubcommand(name, command.apply(shell)));
    return root.setOut(shell.out())
        .setErr(shell.err())
        .setExpandAtFiles(false)
        .setColorScheme(
            CommandLine.Help.defaultColorScheme(
                shell.colour() ? CommandLine.Help.Ansi.ON : CommandLine.Help.Ansi.OFF))
        .setParameterExceptionHandler((wrong, given) -> Errors.usage(shell, wrong))
        .setExecutionExceptionHandler(
            (thrown, command, parsed) ->
                Errors.report(
                    shell,
                    thrown,
                    parsed.hasSubcommand() && parsed.subcommand().hasMatchedOption("-v")));
  }

  private static CommandSpec rootSpec() {
    String version =
        Objects.requireNonNullElse(
            Main.class.getPackage().getImplementationVersion(), "(not packaged)");
    CommandSpec spec = CommandSpec.create().name("sievewatch").version("sievewatch " + version);
    spec.addOption(
        CommandLine.Model.OptionSpec.builder("-h", "--help")
            .usageHelp(true)
            .description("Show this help.")
            .build());
    spec.addOption(
        CommandLine.Model.OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    spec.usageMessage()
        .description("Files your mail by a Sieve script, on any IMAP account.")
        .footer(
            "",
            "Examples:",
            "  sievewatch demo                     See it work, with no account",
            "  sievewatch init me@example.org      Set up an account",
            "  sievewatch preview                  See what the script would do",
            "  sievewatch run                      File mail as it arrives",
            "  sievewatch why invoice              Find out where a message went",
            "  sievewatch undo --last              Take the last pass back",
            "",
            "`sievewatch COMMAND --help` explains a command.");
    return spec;
  }
}
