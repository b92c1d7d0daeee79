package org.sievewatch.app.cli.filing;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Progress;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;

/** Counts what a long job does, where a line for each message would bury the progress bar. */
final class SummaryPrinter extends EntryPrinter implements AutoCloseable {
  private static final int MOST_LINES = 30;

  private final OutputOptions output;
  private final Progress progress;
  private final Set<String> newFolders = new TreeSet<>();
  private final Map<String, Long> steps = new HashMap<>();

  SummaryPrinter(Shell shell, OutputOptions output, String task) {
    super(shell, output);
    this.output = output;
    this.progress = new Progress(shell, output, task);
  }

  @Override
  public synchronized void done(Account account, Entry entry) {
    count(entry, false);
    if (output.json() || output.verbose()) {
      super.done(account, entry);
    }
  }

  @Override
  public synchronized void planned(Account account, Entry entry, @Nullable Outcome outcome) {
    if (count(entry, true) || output.json() || output.verbose()) {
      progress.close();
      super.planned(account, entry, outcome);
    }
  }

  @Override
  public void progress(long done, long total) {
    progress.show(done, total);
  }

  /** Prints a headline, and under it how often each step was taken. */
  void print(String headline) {
    progress.close();
    say(headline);
    steps.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(MOST_LINES)
        .forEach(
            step ->
                say(
                    String.format(
                        Locale.ROOT, "%,9d  %s", step.getValue(), SafeText.line(step.getKey()))));
    if (steps.size() > MOST_LINES) {
      say("           and " + (steps.size() - MOST_LINES) + " more kinds of change");
    }
    if (!newFolders.isEmpty()) {
      say(SafeText.line("New folders: " + String.join(", ", newFolders)));
    }
  }

  /** The same for a job that filters: how many messages it changed, and how to take that back. */
  void printResult(String filtered, PassReport report, boolean dryRun, AccountOptions accounts) {
    print(
        filtered
            + ", "
            + Formats.number(report.changed())
            + (dryRun ? " would change." : " changed."));
    if (report.changed() > 0 && (dryRun || report.run() > 0)) {
      say(
          dryRun
              ? "Nothing has been changed."
              : "To take this back: sievewatch undo --run "
                  + report.run()
                  + AccountJobs.sameConfig(accounts));
    }
  }

  private boolean count(Entry entry, boolean planned) {
    newFolders.addAll(entry.newFolders());
    List<String> taken =
        entry.steps().stream()
            .filter(step -> planned ? step.open() : step.done())
            .map(step -> Wording.shared(entry, step, planned))
            .filter(words -> !words.isEmpty())
            .toList();
    taken.forEach(words -> steps.merge(words, 1L, Long::sum));
    return !taken.isEmpty();
  }

  @Override
  public void close() {
    progress.close();
  }
}
