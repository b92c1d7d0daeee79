package org.sievewatch.agent.filter.sink;

import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.engine.action.Outcome;

/** A planned entry, and what the script decided if one ran. */
public record PlannedEntry(Entry entry, @Nullable Outcome outcome) {}
