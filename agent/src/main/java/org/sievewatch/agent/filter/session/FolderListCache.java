package org.sievewatch.agent.filter.session;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.config.Account;

/**
 * Each account's folders, for a minute: LIST is slow where there are thousands. Safe for many
 * threads.
 */
public final class FolderListCache {
  private static final Duration KEPT = Duration.ofMinutes(1);

  private record Listed(FolderTree tree, Instant at) {}

  private final Map<String, Listed> lists = new ConcurrentHashMap<>();
  private final Clock clock;

  public FolderListCache(Clock clock) {
    this.clock = clock;
  }

  @Nullable FolderTree get(Account account) {
    Listed listed = lists.get(account.name());
    return listed != null
            && Duration.between(listed.at(), clock.instant()).abs().compareTo(KEPT) < 0
        ? listed.tree()
        : null;
  }

  void put(Account account, FolderTree tree) {
    lists.put(account.name(), new Listed(tree, clock.instant()));
  }

  void forget(Account account) {
    lists.remove(account.name());
  }
}
