package org.sievewatch.config;

import java.nio.file.Path;
import java.util.Optional;

/**
 * {@code apply} on a schedule.
 *
 * @param before only mail older than this; empty for all
 * @param script the sweep's own, else the account's
 * @param discard the sweep's own, else the account's
 */
public record Sweep(
    Schedule schedule,
    String mailbox,
    Optional<When> before,
    Path script,
    Account.Discard discard) {}
