package org.sievewatch.agent.filter.sink;

import org.sievewatch.agent.filter.execute.Exits;
import org.sievewatch.agent.ports.Journal;

/**
 * What a filter needs to change anything, beside a connection that can. A dry run has none of it.
 */
public record WritePorts(Journal journal, Exits exits, HealthRecorder health) {}
