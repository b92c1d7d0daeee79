package org.sievewatch.agent.ports;

import org.sievewatch.agent.model.Entry;

/**
 * The entries for which something is still to be done. The journal finds each kind without reading
 * its history.
 */
public enum Backlog {
  /** They have steps left to do. */
  OPEN,
  /** They are open, or await a look for a surplus copy. */
  UNSETTLED,
  /** They are yet to confirm a mark. */
  WITH_MARKS,
  /** They are open, and name a payload. */
  WITH_PAYLOADS,
  UNTOLD,
  TO_RETRY;

  public boolean holds(Entry entry) {
    return switch (this) {
      case OPEN -> entry.open();
      case UNSETTLED -> entry.open() || entry.needs(Entry.FollowUp.RECHECK);
      case WITH_MARKS -> entry.open() && !entry.pendingMarks().isEmpty();
      case WITH_PAYLOADS -> entry.open() && !entry.payloads().isEmpty();
      case UNTOLD -> entry.needs(Entry.FollowUp.TELL);
      case TO_RETRY -> entry.needs(Entry.FollowUp.RETRY);
    };
  }
}
