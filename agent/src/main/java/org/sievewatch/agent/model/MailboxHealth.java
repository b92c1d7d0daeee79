package org.sievewatch.agent.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How the passes over one mailbox have gone.
 *
 * @param mailbox as the configuration names it
 * @param failing whether the last pass failed
 */
public record MailboxHealth(
    String mailbox,
    @Nullable Instant lastGood,
    boolean failing,
    @Nullable Instant lastErrorAt,
    @Nullable Problem lastError) {}
