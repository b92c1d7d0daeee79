package org.sievewatch.agent.filter.sink;

import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Outbox;

/**
 * What a filter needs to change anything, beside a connection that can. A dry run has none of it.
 */
public record WritePorts(Journal journal, Outbox outbox, HealthRecorder health) {}
