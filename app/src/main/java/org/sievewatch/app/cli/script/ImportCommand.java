package org.sievewatch.app.cli.script;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.app.cli.options.UnusedAccountOptions;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.importer.Translation;
import org.sievewatch.config.TextFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "import",
    description = {
      "Convert Gmail's or Thunderbird's filters, or another server's script, to Sieve.",
      "It prints the script, and lists each change on standard error. Rules that cannot be"
          + " converted are commented out."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch import mailFilters.xml > imported.sieve",
      "  sievewatch import msgFilterRules.dat > imported.sieve",
      "  sievewatch import old.sieve > imported.sieve",
      "  sievewatch preview --script imported.sieve"
    })
final class ImportCommand implements Runnable {
  private final Shell shell;

  @Mixin final UnusedAccountOptions accounts = new UnusedAccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Parameters(
      paramLabel = "FILE",
      description = "mailFilters.xml, msgFilterRules.dat or a Sieve script.")
  private Path file = Path.of("");

  ImportCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public void run() {
    Translation translation = Translation.of(file.toString(), read());
    if (output.json()) {
      shell.json(translation);
      return;
    }
    shell.say(translation.script().stripTrailing());
    for (Translation.Result rule : translation.rules()) {
      for (String note : rule.notes()) {
        String name =
            translation.origin().isScript() ? "`" + rule.name() + "`" : "\"" + rule.name() + "\"";
        shell.complain(SafeText.line(file + ":" + rule.line() + ": " + name + ": " + note));
      }
    }
    Remarks.hint(
        shell,
        output,
        translation.origin().isScript()
            ? scriptSummary(translation)
            : summary(translation.rules()));
  }

  private static String scriptSummary(Translation translation) {
    if (translation.rules().isEmpty()) {
      return "The script needs no change.";
    }
    long lost =
        translation.rules().stream()
            .filter(r -> r.status() != Translation.Status.TRANSLATED)
            .count();
    boolean held =
        translation.rules().stream().anyMatch(r -> r.status() == Translation.Status.HELD);
    return switch (translation.origin()) {
          case PROTON -> "Read as Proton's. ";
          case FASTMAIL -> "Read as Fastmail's. ";
          case SIEVE, GMAIL, THUNDERBIRD -> "";
        }
        + (lost == 0
            ? "Every rule was carried over"
            : "Commented out: " + Formats.count(lost, "part"))
        + (held ? "; a guard stops all mail that reaches it" : "")
        + ". Try the script with `sievewatch preview --script FILE`.";
  }

  private static String summary(List<Translation.Result> rules) {
    if (rules.isEmpty()) {
      return "The file holds no rules.";
    }
    long working = rules.stream().filter(r -> r.status() == Translation.Status.TRANSLATED).count();
    long held = rules.stream().filter(r -> r.status() == Translation.Status.HELD).count();
    return "Converted and active: "
        + working
        + " of "
        + Formats.count(rules.size(), "rule")
        + (held > 0 ? "; behind a guard that stops all mail: " + held : "")
        + ". Try the script with `sievewatch preview --script FILE`.";
  }

  private String read() {
    try {
      return TextFile.read(file);
    } catch (IOException failed) {
      throw Failure.misconfigured(String.valueOf(failed.getMessage()));
    }
  }
}
