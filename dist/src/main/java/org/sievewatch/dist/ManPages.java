package org.sievewatch.dist;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Writes each command's help as a page in man(7) markup. picocli's own generator writes AsciiDoc,
 * which would bring a Ruby interpreter into the build.
 */
final class ManPages {
  private static final String FILES =
      """
      .SH FILES
      .TP
      .I \\(ti/.config/sievewatch/
      The configuration, and the scripts that \\fBsievewatch init\\fR writes.
      .TP
      .I \\(ti/.local/state/sievewatch/
      What has been filtered, the history, and work that is not finished.
      .TP
      .I \\(ti/.cache/sievewatch/
      Files that make the start faster. They are safe to delete.
      .TP
      .I /usr/share/doc/sievewatch/
      The manual, and example scripts. An archive has them in its top folder.
      """;

  private final CommandSpec root;
  private final String version;

  ManPages(CommandSpec root, String version) {
    this.root = root;
    this.version = version;
  }

  /** The pages, by names such as {@code sievewatch-run}. */
  Map<String, String> byName() {
    Map<String, String> pages = new LinkedHashMap<>();
    StringBuilder commands = new StringBuilder(".SH COMMANDS\n");
    for (CommandLine line : root.subcommands().values()) {
      CommandSpec command = line.getCommandSpec();
      commands.append(item(bold(name(command)) + "(1)", summary(command)));
      pages.put(name(command), page(command, "") + ".SH SEE ALSO\n" + bold(name(root)) + "(1)\n");
    }
    pages.put(name(root), page(root, commands.toString()) + FILES);
    return pages;
  }

  private String page(CommandSpec command, String commands) {
    String synopsis = new Help(command, Help.defaultColorScheme(Help.Ansi.OFF)).synopsis(0);
    List<ArgSpec> arguments = new ArrayList<>(command.positionalParameters());
    arguments.addAll(command.options());
    return """
        .TH %s 1 "" "sievewatch %s" "sievewatch manual"
        .nh
        .ad l
        .SH NAME
        %s \\- %s
        .SH SYNOPSIS
        %s
        .SH DESCRIPTION
        %s
        %s.SH OPTIONS
        %s%s"""
        .formatted(
            escape(name(command).toUpperCase(Locale.ROOT)),
            version,
            name(command),
            escape(summary(command)),
            text(synopsis.strip().replaceAll("\\s+", " ")),
            text(paragraph(command.usageMessage().description())),
            commands,
            arguments.stream()
                .filter(argument -> !argument.hidden())
                .map(argument -> item(label(argument), paragraph(argument.description())))
                .collect(Collectors.joining()),
            examples(command));
  }

  private static String name(CommandSpec command) {
    return command.qualifiedName("-");
  }

  /** The first sentence of the description, which may run over several of its lines. */
  private static String summary(CommandSpec command) {
    return paragraph(command.usageMessage().description()).split("\\.( |$)", 2)[0];
  }

  private static String label(ArgSpec argument) {
    String value = "\\fI" + escape(argument.paramLabel()) + "\\fR";
    if (argument instanceof OptionSpec option) {
      return Stream.of(option.names()).map(ManPages::bold).collect(Collectors.joining(", "))
          + (option.arity().max() > 0 ? "=" + value : "");
    }
    return value;
  }

  // The footer's lines are set out in columns, so they are not filled.
  private static String examples(CommandSpec command) {
    String lines =
        Stream.of(command.usageMessage().footer())
            .flatMap(line -> line.formatted().lines())
            .filter(line -> !line.equals("Examples:"))
            .map(line -> text(line.replaceFirst("^  ", "")) + "\n")
            .collect(Collectors.joining());
    return lines.isEmpty() ? "" : ".SH EXAMPLES\n.nf\n" + lines + ".fi\n";
  }

  // picocli reads each line of help as a format string.
  private static String paragraph(String... lines) {
    return String.join(" ", lines).formatted().strip().replaceAll("\\s+", " ");
  }

  private static String item(String label, String meaning) {
    return ".TP\n" + label + "\n" + text(meaning) + "\n";
  }

  private static String bold(String word) {
    return "\\fB" + escape(word) + "\\fR";
  }

  // A line that starts with a dot would be read as a request.
  private static String text(String line) {
    return "\\&" + escape(line);
  }

  // groff would print these as typographic signs, which a shell does not understand.
  private static String escape(String text) {
    return text.replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("`", "\\(ga")
        .replace("~", "\\(ti")
        .replace("^", "\\(ha");
  }
}
