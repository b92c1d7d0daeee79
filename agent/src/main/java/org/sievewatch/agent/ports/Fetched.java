package org.sievewatch.agent.ports;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a FETCH said of one message.
 *
 * @param flags without {@code \Recent}
 * @param received INTERNALDATE; null if the server's does not parse
 * @param serverId X-GM-MSGID or EMAILID; else empty
 * @param header at least the fields asked for; past the engine's limit, only enough to show that it
 *     is past it
 */
public record Fetched(
    long uid,
    List<String> flags,
    @Nullable Instant received,
    long size,
    String serverId,
    byte[] header) {}
