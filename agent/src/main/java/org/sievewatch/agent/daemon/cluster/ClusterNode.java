package org.sievewatch.agent.daemon.cluster;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Journal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This process's share of the accounts. Nobody leads and nothing is negotiated: each node counts
 * the living, gives up what it has above an even share, and takes free accounts while it has less.
 * For one thread at a time.
 */
public final class ClusterNode {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);

  /** The watching of one account, which owns its watcher lock. */
  public interface Watch {
    /** Asks it to end. It gives up the lock once it has. Does not wait. */
    void stop();
  }

  private final SharedState state;
  private final List<Journal> accounts = new ArrayList<>();
  private final BiFunction<Journal, Journal.Hold, Watch> start;
  private final Map<Journal, Watch> watched = new LinkedHashMap<>();
  private String said = "";

  public ClusterNode(SharedState state, BiFunction<Journal, Journal.Hold, Watch> start) {
    this.state = state;
    this.start = start;
  }

  /** Takes an account into the next rounds. */
  public void add(Journal account) {
    // Each node gets some of every server's accounts, and two seldom reach for the same one.
    accounts.add(ThreadLocalRandom.current().nextInt(accounts.size() + 1), account);
  }

  /** Takes an account out of the rounds, and stops watching it. */
  public void remove(Journal account) {
    accounts.remove(account);
    stopWhere(account::equals);
  }

  /** One round. If the database cannot be asked, every watch is stopped and this throws. */
  public void balance() {
    try {
      SharedState.Census census = state.census(accounts);
      int share =
          accounts.size() / census.nodes()
              + (census.rank() < accounts.size() % census.nodes() ? 1 : 0);
      int lost = stopWhere(account -> !census.mine().contains(account));
      if (lost > 0) {
        LOG.warn(
            "this node was frozen or cut off from the database, and lost its locks on {} accounts",
            lost);
      }
      stopWhere(account -> watched.size() > share);
      for (Journal account : accounts) {
        if (watched.size() < share && census.free().contains(account)) {
          account.tryWatch().ifPresent(hold -> watched.put(account, start.apply(account, hold)));
        }
      }
      say(census.nodes());
    } catch (Failure failure) {
      stopWhere(account -> true);
      said = "";
      throw failure;
    }
  }

  private int stopWhere(Predicate<Journal> unwanted) {
    int before = watched.size();
    List<Journal> newestFirst = new ArrayList<>(watched.keySet());
    Collections.reverse(newestFirst); // These may not even have logged in yet.
    for (Journal account : newestFirst) {
      if (unwanted.test(account)) {
        requireNonNull(watched.remove(account)).stop();
      }
    }
    return before - watched.size();
  }

  private void say(int nodes) {
    String now =
        "this node watches "
            + watched.size()
            + " of "
            + accounts.size()
            + " accounts; nodes alive: "
            + nodes;
    if (!now.equals(said)) {
      LOG.info("{}", now);
      said = now;
    }
  }
}
