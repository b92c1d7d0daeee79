package org.sievewatch.agent.model;

import java.util.List;

/**
 * What the lists have learned from one batch. It is stored as a whole, or not at all.
 *
 * @param removed applied before {@code added}
 * @param entries one for each message that changed a list, or that is only to be known from now on
 * @param cursors how far the folders have been read
 */
public record ListChanges(
    List<ListMember> added, List<ListMember> removed, List<Entry> entries, List<Cursor> cursors) {
  public static ListChanges of(List<Cursor> cursors) {
    return new ListChanges(List.of(), List.of(), List.of(), cursors);
  }

  public boolean isEmpty() {
    return added.isEmpty() && removed.isEmpty() && entries.isEmpty() && cursors.isEmpty();
  }
}
