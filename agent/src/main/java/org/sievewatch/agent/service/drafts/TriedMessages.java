package org.sievewatch.agent.service.drafts;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FetchedMessage;

/**
 * Which messages one preview tries: all, until it is narrowed to those whose bodies can be kept.
 */
final class TriedMessages {
  /**
   * The newest messages whose bodies fit into the cache together, and how many others there are.
   */
  record Fitting(Set<MailCache.Key> keys, int leftOut) {}

  private final Map<MailCache.Key, FetchedMessage> fetched = new HashMap<>();
  private final Set<MailCache.Key> tooLarge = new HashSet<>();
  private @Nullable Fitting only;

  void fetched(MailCache.Key key, FetchedMessage message) {
    fetched.put(key, message);
  }

  /**
   * Chooses among the messages that have been fetched so far.
   *
   * @param inParts whether the server gives a large message in parts
   */
  Fitting fitting(boolean inParts) {
    List<Map.Entry<MailCache.Key, FetchedMessage>> oldestFirst =
        new ArrayList<>(fetched.entrySet());
    oldestFirst.sort(
        Comparator.comparing(
                (Map.Entry<MailCache.Key, FetchedMessage> each) ->
                    Objects.requireNonNullElse(each.getValue().received(), Instant.EPOCH))
            .thenComparingLong(each -> each.getKey().uid()));
    Set<MailCache.Key> keys = new HashSet<>();
    // Some servers only estimate a size, so a part of the room stays free.
    long room = MailCache.MOST_BYTES * 9 / 10;
    for (int i = oldestFirst.size() - 1; i >= 0; i--) {
      long size = oldestFirst.get(i).getValue().size();
      if (size <= MailCache.LARGEST_BODY || inParts) {
        room -= size <= MailCache.LARGEST_BODY ? size : MailCache.USUAL_OUTLINE;
        if (room < 0) {
          break;
        }
        keys.add(oldestFirst.get(i).getKey());
      }
    }
    return new Fitting(keys, fetched.size() - keys.size());
  }

  void narrowTo(Fitting fitting) {
    only = fitting;
  }

  boolean includes(MailCache.Key key) {
    return only == null || (only.keys().contains(key) && !tooLarge.contains(key));
  }

  /**
   * Once narrowed, it leaves out a message of which a script wants more than can be kept. To the
   * pass, that message has then vanished.
   */
  boolean mayDownload(MailCache.Key key, long octets) {
    if (only != null && octets > MailCache.LARGEST_BODY) {
      tooLarge.add(key);
    }
    return !tooLarge.contains(key);
  }

  /** How many messages it has left out so far. */
  int leftOut() {
    return only == null ? 0 : only.leftOut() + tooLarge.size();
  }
}
