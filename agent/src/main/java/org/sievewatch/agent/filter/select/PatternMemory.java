package org.sievewatch.agent.filter.select;

import java.util.List;
import java.util.Optional;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.JournalReader;

/** Remembers which folders a watched pattern has matched, to tell those that come later. */
public record PatternMemory(JournalReader journal, String pattern) {
  public String property() {
    return "pattern:" + pattern;
  }

  /** Empty until the pattern has been seen. */
  public Optional<List<String>> folders() {
    return journal.property(property()).map(text -> text.lines().toList());
  }

  /**
   * The value of {@link #property} for these folders. A name with a line break in it is never
   * watched.
   */
  public static String value(List<String> folders) {
    return String.join("\n", folders);
  }

  /**
   * The cursor of a folder that matched earlier and is gone, if this folder is that one renamed.
   */
  public Optional<Cursor> beforeRename(FolderState folder, FolderNames names) {
    return folders().orElse(List.of()).stream()
        .filter(earlier -> !names.exists(earlier))
        .flatMap(earlier -> journal.cursor(earlier).stream())
        .filter(
            cursor ->
                !MessageLocator.renumbered(folder, cursor.epoch().uidValidity(), cursor.uidNext()))
        .findFirst();
  }
}
