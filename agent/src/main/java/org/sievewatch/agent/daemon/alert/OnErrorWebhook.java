package org.sievewatch.agent.daemon.alert;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.sievewatch.agent.adapter.webhooks.HttpWebhooks;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Webhooks;
import org.sievewatch.config.Webhook;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Posts problems to the webhook that {@code on_error} names, as often as that webhook allows. */
final class OnErrorWebhook {
  private static final Logger LOG = LoggerFactory.getLogger(OnErrorWebhook.class);
  private static final int HIGH_IMPORTANCE = 1;

  private final Webhook webhook;
  private final Webhooks poster;
  private final Clock clock;
  private final Deque<Instant> lastHour = new ArrayDeque<>();
  private Instant pausedUntil = Instant.MIN;
  private boolean saidThatItWaits;

  OnErrorWebhook(String owner, Webhook webhook, Map<String, String> env, Clock clock) {
    this.webhook = webhook;
    this.poster = HttpWebhooks.of(owner, webhook, env, clock);
    this.clock = clock;
  }

  /**
   * True if the post is known to have arrived. One in doubt is repeated, which is safer than
   * dropping it.
   */
  synchronized boolean tell(String account, String text) {
    Instant now = clock.instant();
    lastHour.removeIf(posted -> !posted.plus(Duration.ofHours(1)).isAfter(now));
    if (now.isBefore(pausedUntil) || lastHour.size() >= webhook.maxPerHour()) {
      if (!saidThatItWaits) {
        LOG.warn(
            "the on_error webhook \"{}\" {}; further problems will be posted later",
            webhook.name(),
            now.isBefore(pausedUntil) ? "has asked for a pause" : "has reached its `max_per_hour`");
      }
      saidThatItWaits = true;
      return false;
    }
    saidThatItWaits = false;
    Outbox.Result result =
        poster.post(
            webhook.name(),
            new Webhooks.Notice(account, "", "", "", text, HIGH_IMPORTANCE),
            () -> lastHour.add(now));
    pausedUntil = now.plus(result.pause());
    boolean sent = result.status() == Outbox.Status.SENT;
    if (!sent && !Thread.currentThread().isInterrupted()) {
      LOG.warn(
          "the on_error webhook \"{}\" failed, and will be tried again: {}",
          webhook.name(),
          result.text());
    }
    return sent;
  }
}
