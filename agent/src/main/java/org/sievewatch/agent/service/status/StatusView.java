package org.sievewatch.agent.service.status;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.agent.service.scripts.ScriptService;

/**
 * One account's status.
 *
 * @param script the active script's file; null if an editor has left none active
 * @param open how many messages have steps left to do
 * @param failed how many wait for {@code retry}
 * @param timers how many are snoozed or will expire
 */
public record StatusView(
    String account,
    AccountStatus.Level status,
    @Nullable Instant lastGood,
    @Nullable String script,
    int open,
    int failed,
    int timers,
    @Nullable LastError lastError,
    @Json.Omit AccountStatus details) {
  /** The last thing that went wrong in a pass. */
  public record LastError(Instant at, String mailbox, String text) {}

  static StatusView of(AccountStatus status) {
    return new StatusView(
        status.account().name(),
        status.level(),
        status.lastGood().orElse(null),
        ScriptService.activeScript(status.account()).map(Path::toString).orElse(null),
        status.open(),
        status.failed(),
        status.timers(),
        status
            .lastError()
            .map(
                health ->
                    new LastError(
                        requireNonNull(health.lastErrorAt()),
                        health.mailbox(),
                        requireNonNull(health.lastError()).text()))
            .orElse(null),
        status);
  }
}
