package org.sievewatch.app.cli.options;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.ScriptLine;
import picocli.CommandLine.Option;

/**
 * The options by which {@code log} and {@code undo} choose entries. All that are given must hold.
 */
public final class EntryOptions {
  @Option(
      names = "--since",
      paramLabel = "WHEN",
      description = "Since a date (2026-03-01), a date and time, or an age (30d, 12h).")
  private @Nullable String since;

  @Option(
      names = "--run",
      paramLabel = "ID",
      converter = PositiveNumber.class,
      description = "All that one command did, by its run id in `log`.")
  private long run;

  @Option(
      names = "--entry",
      paramLabel = "ID",
      split = ",",
      converter = PositiveNumber.class,
      description = "Single messages, by their ids in `log`: 1,2,3.")
  private List<Long> entries = new ArrayList<>();

  @Option(
      names = "--rule",
      paramLabel = "FILE:LINE",
      converter = ScriptLineOption.class,
      description = "What this rule decided. `why` shows its file and line.")
  private @Nullable ScriptLine rule;

  @Option(names = "--to", paramLabel = "FOLDER", description = "What went to this folder.")
  private @Nullable String to;

  public HistoryQuery query(Clock clock) {
    return HistoryQuery.ALL
        .from(WhenOption.parse("--since", since, clock))
        .inRun(run)
        .withIds(List.copyOf(entries))
        .decidedBy(rule)
        .into(to == null ? List.of() : HistoryQuery.spellings(to));
  }
}
