package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.HashSet;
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
  private final Set<Long> waiting;

  /**
   * It takes no UID above {@code last}.
   *
   * @param oneScript whether the pass's script is the only one that this folder has
   * @param unfiltered in a watched folder, the UIDs that the account's script has yet to run on
   */
  public TriggerSelector(
      Triggers triggers,
      FolderArrivals arrivals,
      boolean oneScript,
      long last,
      Set<Long> unfiltered,
      Consumer<Cursor> store) {
    this.triggers = triggers;
    this.arrivals = arrivals;
    this.oneScript = oneScript;
    this.last = last;
    this.store = store;
    this.waiting = new HashSet<>(unfiltered);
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
    if (!arrival.ours() && arrival.hasOpenSteps()) {
      // The account's script comes first, and may still take the message away.
      waiting.add(fetched.uid());
    }
    return arrival.ours() || waiting.contains(fetched.uid())
        ? Treatment.SKIP
        : triggers.treatment(arrival, history).orElse(Treatment.SKIP);
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return true;
  }

  @Override
  public Cursor advance(List<Long> batch, Set<Long> unread) {
    Set<Long> later = new HashSet<>(unread);
    batch.stream().filter(waiting::contains).forEach(later::add);
    return arrivals.advance(batch, later);
  }

  @Override
  public Set<Long> toGiveUp(Set<Long> unread) {
    return arrivals.toGiveUp(unread);
  }
}
