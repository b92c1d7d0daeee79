package org.sievewatch.agent.cli.filter;

import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.cli.shell.EntryJson;
import org.sievewatch.agent.cli.shell.OutputOptions;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.pass.EntryLog;
import org.sievewatch.agent.pass.Report;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;

/** Prints entries: always as JSON if that is asked for, and for people what a dry run would do. */
class Printer extends EntryLog {
  private final Shell shell;
  private final OutputOptions output;

  Printer(Shell shell, OutputOptions output) {
    this.shell = shell;
    this.output = output;
  }

  @Override
  public synchronized void done(Account account, Entry entry) {
    if (output.json()) {
      shell.json(EntryJson.of(account, entry));
      shell.out().flush();
    } else {
      super.done(account, entry);
    }
  }

  @Override
  public synchronized void planned(Account account, Entry entry, @Nullable Outcome outcome) {
    if (output.json()) {
      shell.json(EntryJson.of(account, entry));
    } else {
      shell.say(
          Shell.line(
              account.name()
                  + ": "
                  + Wording.message(entry.message())
                  + ": would "
                  + Wording.fate(entry, true)));
    }
  }

  /** Prints a line for people. */
  synchronized void say(String text) {
    if (!output.json()) {
      shell.say(text);
    }
  }

  /** Says what went wrong, and returns the exit code. */
  int problems(Report report) {
    report.problems().forEach(problem -> shell.complain(problem.text()));
    return report.severity().exitCode();
  }
}
