package org.sievewatch.agent.filter.plan;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The new folders that mail has been planned into. The server does not list them yet, so without
 * this a second spelling of one would make a second folder. For one thread.
 */
public final class PlannedFolders {
  private final Set<String> levels = new HashSet<>();
  private final ForeignNames foreign = new ForeignNames(List.of());

  /** The name under which this missing folder, or else its parent, is planned already, if any. */
  public String spelling(String folder, FolderNames names) {
    return levels.contains(folder)
        ? folder
        : foreign.find(List.of(folder)).orElseGet(() -> names.belowKnownParent(folder, foreign));
  }

  /** Notes a missing folder, and the missing levels above it. */
  public void add(String folder, FolderNames names) {
    for (String level : names.missingLevels(folder)) {
      if (levels.add(level)) {
        foreign.add(level);
      }
    }
  }
}
