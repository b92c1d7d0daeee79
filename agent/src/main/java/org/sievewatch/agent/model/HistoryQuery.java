package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which entries to find. Every part that is given must hold.
 *
 * @param run a run's id; else 0
 * @param entry an entry's id; else 0
 * @param words each must stand in the subject, the sender or the Message-ID, in any case
 * @param below only ids below this, for paging; else 0
 */
public record HistoryQuery(
    long run, long entry, @Nullable Instant since, List<String> words, long below, int limit) {}
