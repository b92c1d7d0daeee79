package org.sievewatch.agent.pass;

import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.engine.action.Outcome;

/** A planned entry, and what the script decided if one ran. */
record Decided(Entry entry, @Nullable Outcome outcome) {}
