package org.sievewatch.agent.filter.decide;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.agent.ports.DailyLimits.Share;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.Unavailable;

/**
 * Keeps a pass over old mail within the providers' daily limits. A batch's uploads and moves come
 * only after all of it is decided, so they are counted here as they are planned.
 */
final class DailyBudget {
  private final DailyLimits limits;
  private final Account own;
  private final Map<String, Long> toOthers = new HashMap<>();
  private long download;
  private long upload;
  private @Nullable String reached;

  DailyBudget(DailyLimits limits, Account own) {
    this.limits = limits;
    this.own = own;
  }

  /** Why the last batch was cut short, if it was. */
  Optional<String> reached() {
    return Optional.ofNullable(reached);
  }

  /** Forgets the last batch, whose traffic has been counted since. Says why no other may begin. */
  Optional<String> nextBatch() {
    toOthers.clear();
    download = 0;
    upload = 0;
    reached = null;
    return limits.refusal(own, 0, 0, Share.OLD_MAIL);
  }

  /** Throws {@link Unavailable} if there is no room for it. */
  void beforeDownload(long octets) {
    require(limits.refusal(own, download + octets, 0, Share.OLD_MAIL));
  }

  /** Throws {@link Unavailable} if there is no room for the steps of a message of this size. */
  void reserve(Entry entry, long size) {
    for (Step step : entry.steps()) {
      if (step.operation() instanceof Operation.CopyToAccount copy) {
        download += size;
        beforeDownload(0);
        long octets = toOthers.merge(copy.account(), size, Long::sum);
        Account other = own.outlets().accounts().get(copy.account());
        if (other != null) {
          require(limits.refusalToStore(other, octets, Share.OLD_MAIL));
        }
      } else if (step.operation() instanceof Operation.Append) {
        // An edited version is stored, and read back.
        download += size;
        upload += size;
        require(limits.refusal(own, download, upload, Share.OLD_MAIL));
      }
    }
  }

  private void require(Optional<String> refusal) {
    if (refusal.isPresent()) {
      reached = refusal.get();
      throw new Unavailable(reached, null);
    }
  }
}
