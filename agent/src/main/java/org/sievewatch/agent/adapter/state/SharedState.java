package org.sievewatch.agent.adapter.state;

import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import org.quartz.spi.JobStore;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;

/** A state that several machines use at once. */
public interface SharedState extends State {
  /** A node that is silent for so long loses its locks. */
  Duration LONGEST_SILENCE = Duration.ofSeconds(20);

  /**
   * Who is alive and who watches what, as the database sees it.
   *
   * @param nodes how many were configured with these same accounts, this one included
   * @param rank this one's place among them, from 0
   * @param mine the accounts whose watcher lock this state holds
   * @param free those whose watcher lock nobody holds
   */
  record Census(int nodes, int rank, Set<Journal> mine, Set<Journal> free) {}

  /** Counts the nodes. From the first call until it is closed, this state is one of them. */
  Census census(Collection<Journal> accounts);

  /** Quartz's clustered store, for a scheduler of this name. */
  JobStore jobStore(String scheduler);
}
