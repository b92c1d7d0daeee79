package org.sievewatch.app.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.app.cli.filing.FilingCommands;
import org.sievewatch.app.cli.history.HistoryCommands;
import org.sievewatch.app.cli.lists.ListsCommand;
import org.sievewatch.app.cli.preview.PreviewCommand;
import org.sievewatch.app.cli.script.ScriptCommands;
import org.sievewatch.app.cli.setup.SetupCommands;
import org.sievewatch.app.cli.terminal.Shell;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Finds the command that the arguments name, and runs it. */
public final class Commands {
  private Commands() {}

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
      return ErrorReporter.outOfMemory(shell);
    } finally {
      shell.out().flush();
      shell.err().flush();
    }
  }

  /** Every command with its options and its help, from which the build makes the man pages. */
  public static CommandSpec model() {
    return commandLine(Shell.system()).getCommandSpec();
  }

  private static CommandLine commandLine(Shell shell, String... args) {
    Map<String, Function<Shell, Object>> commands = new LinkedHashMap<>();
    FilingCommands.addTo(commands, Commands::run);
    ScriptCommands.addTo(commands);
    commands.put("preview", PreviewCommand::new);
    HistoryCommands.addTo(commands);
    commands.put("lists", ListsCommand::new);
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
        .setParameterExceptionHandler((wrong, given) -> ErrorReporter.usage(shell, wrong))
        .setExecutionExceptionHandler(
            (thrown, command, parsed) ->
                ErrorReporter.report(
                    shell,
                    thrown,
                    parsed.hasSubcommand() && parsed.subcommand().hasMatchedOption("-v")));
  }

  private static CommandSpec rootSpec() {
    String version =
        Objects.requireNonNullElse(
            Commands.class.getPackage().getImplementationVersion(), "(not packaged)");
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
        .description("Sorts your mail into folders with a Sieve script, on any IMAP account.")
        .footer(
            "",
            "Examples:",
            "  sievewatch demo                     See it work, with no account",
            "  sievewatch init me@example.org      Set up an account",
            "  sievewatch preview                  See what the script would do",
            "  sievewatch run                      File mail as it arrives",
            "  sievewatch why invoice              Find out where a message went",
            "  sievewatch undo --last              Undo the latest change",
            "",
            "A pass is one look through a folder for mail to filter. A run is all the work",
            "of one command. An entry records what a run did with one message, and a step",
            "is one part of that, such as a move.",
            "",
            "`sievewatch COMMAND --help` explains a command.");
    return spec;
  }
}
