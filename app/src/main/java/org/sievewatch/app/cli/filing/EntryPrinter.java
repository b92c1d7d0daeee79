package org.sievewatch.app.cli.filing;

import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.EntryLogger;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.history.EntryView;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;

/** Prints entries: always as JSON if that is asked for, and for people what a dry run would do. */
class EntryPrinter extends EntryLogger {
  private final Shell shell;
  private final OutputOptions output;

  EntryPrinter(Shell shell, OutputOptions output) {
    this.shell = shell;
    this.output = output;
  }

  @Override
  public synchronized void done(Account account, Entry entry) {
    if (output.json()) {
      shell.json(EntryView.of(account, entry));
      shell.out().flush();
    } else {
      super.done(account, entry);
    }
  }

  @Override
  public synchronized void planned(Account account, Entry entry, @Nullable Outcome outcome) {
    if (output.json()) {
      shell.json(EntryView.of(account, entry));
    } else {
      shell.say(
          SafeText.line(
              account.name()
                  + ": "
                  + Wording.message(entry.message())
                  + ": would "
                  + Wording.result(entry, true)));
    }
  }

  /** Prints a line for people. */
  synchronized void say(String text) {
    if (!output.json()) {
      shell.say(text);
    }
  }

  /** Says what went wrong, and returns the exit code. */
  int problems(PassReport report) {
    report.problems().forEach(problem -> shell.complain(problem.text()));
    shell.err().flush();
    report.acknowledge();
    return report.severity().exitCode();
  }
}
