package org.sievewatch.app.cli.filing;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.When;

/** Runs a job on each account in turn, so that a signal ends it after the batch at hand. */
final class AccountJobs {
  /** One account's job, which returns an exit code. */
  interface Work {
    int on(Filter filter, ReconnectingSession link);
  }

  private AccountJobs() {}

  /** Returns the highest exit code. */
  static int run(Shell shell, List<Filter> filters, Work work) {
    List<ReconnectingSession> links = filters.stream().map(Filter::link).toList();
    int unfinished = Problem.Severity.DEFERRED.exitCode();
    return Signals.guard(
        shell,
        () -> links.forEach(ReconnectingSession::stop),
        unfinished,
        () -> {
          int code = 0;
          for (int index = 0; index < links.size(); index++) {
            try (ReconnectingSession link = links.get(index)) {
              code = Math.max(code, work.on(filters.get(index), link));
              if (link.stopped()) {
                shell.complain("stopped. The same command finishes the rest.");
                return Math.max(code, unfinished);
              }
            }
          }
          return code;
        });
  }

  /** The options that another command needs to reach the same state. */
  static String sameConfig(AccountOptions accounts) {
    return accounts
        .file()
        .map(Path::toString)
        .map(
            file ->
                " --config "
                    + (file.matches("[\\w./:@+-]+")
                        ? file
                        : "'" + file.replace("'", "'\\''") + "'"))
        .orElse("");
  }

  static @Nullable Instant when(String option, @Nullable String text, Clock clock) {
    try {
      return text == null ? null : When.parse(text).at(clock);
    } catch (IllegalArgumentException wrong) {
      throw Failure.misconfigured(option + ": " + wrong.getMessage());
    }
  }
}
