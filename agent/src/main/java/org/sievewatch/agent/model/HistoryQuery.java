package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which entries to find. Every part that is given must hold.
 *
 * @param run a run's id; else 0
 * @param entries the ids of entries; empty for any
 * @param words each must stand in the subject, the sender or the Message-ID, in any case
 * @param rule a line of a script that took part in the decision
 * @param folders an entry has a step into one of these, by the server's names; empty for any
 * @param below only ids below this, for paging; else 0
 */
public record HistoryQuery(
    long run,
    List<Long> entries,
    @Nullable Instant since,
    List<String> words,
    @Nullable ScriptLine rule,
    List<String> folders,
    long below,
    int limit) {
  public static final HistoryQuery ALL =
      new HistoryQuery(0, List.of(), null, List.of(), null, List.of(), 0, 100);

  /**
   * The names that servers give a folder which a script calls so. The history can then be searched
   * without asking one.
   */
  public static List<String> spellings(String folder) {
    return Stream.of("/", ".")
        .flatMap(
            separator ->
                Stream.of(
                    folder.replace("/", separator),
                    "INBOX" + separator + folder.replace("/", separator)))
        .map(name -> name.equalsIgnoreCase("INBOX") ? "INBOX" : name)
        .distinct()
        .toList();
  }

  public HistoryQuery inRun(long id) {
    return new HistoryQuery(id, entries, since, words, rule, folders, below, limit);
  }

  public HistoryQuery withIds(List<Long> ids) {
    return new HistoryQuery(run, ids, since, words, rule, folders, below, limit);
  }

  public HistoryQuery from(@Nullable Instant time) {
    return new HistoryQuery(run, entries, time, words, rule, folders, below, limit);
  }

  public HistoryQuery withWords(List<String> wanted) {
    return new HistoryQuery(run, entries, since, wanted, rule, folders, below, limit);
  }

  public HistoryQuery decidedBy(@Nullable ScriptLine line) {
    return new HistoryQuery(run, entries, since, words, line, folders, below, limit);
  }

  public HistoryQuery into(List<String> names) {
    return new HistoryQuery(run, entries, since, words, rule, names, below, limit);
  }

  public HistoryQuery page(long belowId, int size) {
    return new HistoryQuery(run, entries, since, words, rule, folders, belowId, size);
  }

  /** Whether it leaves any entry out, other than by paging. */
  public boolean narrows() {
    return !page(0, 0).equals(ALL.page(0, 0));
  }

  /** Whether the entry meets every part but the words and the paging. */
  public boolean matches(Entry entry) {
    return (run == 0 || run == entry.run().id())
        && (entries.isEmpty() || entries.contains(entry.id()))
        && (since == null || !entry.at().isBefore(since))
        && (rule == null
            || entry.decision().reasons().stream()
                .anyMatch(reason -> rule.names(reason.file(), reason.line())))
        && (folders.isEmpty() || !Collections.disjoint(folders, entry.destinations()));
  }
}
