package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Arrival;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.ports.FetchedMessage;

/** The mail that someone else has put into a trigger's folder. */
public final class TriggerSelector implements MessageSelector {
  private final Triggers triggers;
  private final FolderArrivals arrivals;
  private final boolean oneScript;
  private final long last;
  private final Consumer<Cursor> store;

  /**
   * It takes no UID above {@code last}.
   *
   * @param oneScript whether the pass's script is the only one that this folder has
   */
  public TriggerSelector(
      Triggers triggers,
      FolderArrivals arrivals,
      boolean oneScript,
      long last,
      Consumer<Cursor> store) {
    this.triggers = triggers;
    this.arrivals = arrivals;
    this.oneScript = oneScript;
    this.last = last;
    this.store = store;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    return arrivals.open(oneScript ? fields : null, last, store);
  }

  @Override
  public boolean picksScripts() {
    return true;
  }

  @Override
  public Instant numberedSince() {
    return arrivals.cursor().epoch().numberedSince();
  }

  @Override
  public Treatment treatment(FetchedMessage fetched, MessageHistory history) {
    Arrival arrival = history.arrival(triggers.account(), arrivals::found);
    return arrival.ours()
        ? Treatment.SKIP
        : triggers.treatment(arrival, history).orElse(Treatment.SKIP);
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return true;
  }

  @Override
  public Cursor advance(List<Long> batch, Set<Long> unread) {
    return arrivals.advance(batch, unread);
  }

  @Override
  public Set<Long> toGiveUp(Set<Long> unread) {
    return arrivals.toGiveUp(unread);
  }
}
