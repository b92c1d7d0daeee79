package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.FiledFolders;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.engine.action.Action;

/**
 * Finds a folder in an account's history by the name that a script has used for it. An undo moves
 * mail, so nothing is guessed: only the history says what a name has stood for.
 */
public final class HistoryFolders {
  private HistoryFolders() {}

  /** The query with the server's names for its folders. A folder of exactly that name wins. */
  public static HistoryQuery resolve(HistoryQuery query, JournalReader journal) {
    Set<String> meant = new TreeSet<>();
    for (String name : query.folders()) {
      journal.filedAs(name).forEach(filed -> folderOf(name, filed).ifPresent(meant::add));
    }
    boolean asNamed =
        query.folders().containsAll(meant)
            || !journal.find(HistoryQuery.ALL.into(query.folders()).page(0, 1)).isEmpty();
    return asNamed ? query : query.into(List.copyOf(meant));
  }

  private static Optional<String> folderOf(String name, FiledFolders filed) {
    // This also covers a role such as \Junk, and a prefix that only the server knows.
    boolean onlyStore =
        filed.folders().size() == 1
            && filed.actions().stream().filter(HistoryFolders::mayPlace).count() == 1
            && filed.actions().stream().noneMatch(ChosenAction::edited);
    return (onlyStore
            ? Optional.of(filed.folders().get(0))
            : new ForeignNames(filed.folders()).find(List.of(name)))
        // Snoozed mail wakes in INBOX when its folder is gone, which does not make the two one.
        .filter(folder -> !folder.equals(FolderNames.INBOX));
  }

  private static boolean mayPlace(ChosenAction action) {
    return action.kind() == Action.Kind.FILEINTO || action.kind() == Action.Kind.SNOOZE;
  }
}
