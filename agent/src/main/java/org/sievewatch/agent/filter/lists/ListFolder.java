package org.sievewatch.agent.filter.lists;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.select.FolderArrivals;
import org.sievewatch.config.Steering;

/**
 * A folder that is read for the lists, or so that its mail is known.
 *
 * @param name the server's
 * @param list the list that learns from it, if one does
 * @param remembers whether its messages are known by their identity from then on
 */
public record ListFolder(String name, Steering.@Nullable LearnedList list, boolean remembers) {
  /** The name of its cursor. A list that is given another folder reads that one from the start. */
  public String cursorName() {
    return FolderArrivals.name(
        list == null ? "seen" : list.learns() + " " + list.name().toLowerCase(Locale.ROOT), name);
  }
}
