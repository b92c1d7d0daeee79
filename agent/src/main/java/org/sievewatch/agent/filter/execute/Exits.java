package org.sievewatch.agent.filter.execute;

import org.sievewatch.agent.ports.Directories;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Programs;
import org.sievewatch.agent.ports.Webhooks;

/** The ways out of an account. */
public record Exits(
    Outbox outbox,
    Programs programs,
    Webhooks webhooks,
    Directories directories,
    OtherAccounts accounts) {}
