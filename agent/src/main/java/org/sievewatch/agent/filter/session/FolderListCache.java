package org.sievewatch.agent.filter.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.config.Account;

/**
 * Each account's folders, for a minute: LIST is slow where there are thousands. Safe for many
 * threads.
 */
public final class FolderListCache {
  private final Cache<String, FolderTree> trees;

  public FolderListCache(Clock clock) {
    trees =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();
  }

  @Nullable FolderTree get(Account account) {
    return trees.getIfPresent(account.name());
  }

  void put(Account account, FolderTree tree) {
    trees.put(account.name(), tree);
  }

  void forget(Account account) {
    trees.invalidate(account.name());
  }
}
