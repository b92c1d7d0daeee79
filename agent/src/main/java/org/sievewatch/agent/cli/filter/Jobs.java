package org.sievewatch.agent.cli.filter;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.cli.shell.AccountOptions;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Link;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.config.When;

/** Runs a job on each account in turn, so that a signal ends it after the batch at hand. */
final class Jobs {
  /** One account's job, which returns an exit code. */
  interface Work {
    int on(Filter filter, Link link);
  }

  private Jobs() {}

  /** Returns the highest exit code. */
  static int run(Shell shell, List<Filter> filters, Work work) {
    List<Link> links = filters.stream().map(Filter::link).toList();
    int unfinished = Problem.Severity.DEFERRED.exitCode();
    return Signals.guard(
        shell,
        () -> links.forEach(Link::stop),
        unfinished,
        () -> {
          int code = 0;
          for (int index = 0; index < links.size(); index++) {
            try (Link link = links.get(index)) {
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
