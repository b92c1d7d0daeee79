package org.sievewatch.app.cli.setup;

import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.setup.Doctor;
import org.sievewatch.app.setup.Finding;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "doctor",
    description = {
      "Try every step from the configuration to the SMTP login, and say how to fix what fails.",
      "It changes no mail and sends none. Warnings leave the exit code at 0."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch doctor",
      "  sievewatch doctor --account work -q    Only what needs attention"
    })
final class DoctorCommand implements Callable<Integer> {
  private record Line(@Nullable String account, String step, Finding.Status status, String text) {}

  private static final String ROW = "  %-8s %-13s %s";

  private final Shell shell;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  private String heading = "";
  private int failures;
  private int exitCode;

  DoctorCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    new Doctor(shell.env(), shell.clock(), this::report)
        .examine(() -> ConfigFiles.load(shell, accounts));
    if (!output.json() && !output.quiet()) {
      shell.say(
          failures == 0
              ? "\nEvery step works. `sievewatch preview` shows what the script would do."
              : "\n"
                  + (failures == 1 ? "1 step" : failures + " steps")
                  + " failed. Fix that, and run doctor again.");
    }
    return exitCode;
  }

  private void report(Finding finding) {
    boolean failed = finding.status() == Finding.Status.FAILED;
    failures += failed ? 1 : 0;
    exitCode = Math.max(exitCode, finding.exitCode());
    String status = finding.status().name().toLowerCase(Locale.ROOT);
    if (output.json()) {
      shell.json(
          new Line(
              finding.account().isEmpty() ? null : finding.account(),
              finding.step(),
              finding.status(),
              finding.text()));
    } else if (!output.quiet() || failed || finding.status() == Finding.Status.WARNING) {
      if (!finding.account().equals(heading)) {
        heading = finding.account();
        shell.say("\nAccount " + heading);
      }
      String indent = "\n" + ROW.formatted("", "", "");
      String text = shell.interactive() ? wrapped(finding.text()) : finding.text();
      shell.say(
          ROW.formatted(failed ? "FAILED" : status, finding.step(), text.replace("\n", indent)));
    }
    // The next step may wait for a server.
    shell.out().flush();
  }

  /** Breaks prose at spaces. An indented line is a script's, with a caret below it, and stays. */
  private static String wrapped(String text) {
    return text.lines()
        .map(
            line ->
                line.startsWith(" ")
                    ? line
                    : line.replaceAll("\\G(?=.{71})(.{1,70}|\\S+) ", "$1\n"))
        .collect(Collectors.joining("\n"));
  }
}
