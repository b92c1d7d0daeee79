package org.sievewatch.agent.filter.plan;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.config.Preset;

/**
 * At Proton a message is in one folder at a time, and only labels add up: a copy to a folder moves
 * the message, and a move to a label leaves it where it is. No capability says so. The folder list
 * is marked from the preset, and plans read the marks.
 */
public final class ExclusiveFolders {
  // No server can send these, since an attribute holds no space.
  private static final String EXCLUSIVE = "one folder";
  private static final String LABELS = "holds labels";

  private ExclusiveFolders() {}

  /** The list with these marks, if the preset names the top levels that hold labels. */
  public static FolderTree marked(FolderTree tree, Preset.Quirks quirks) {
    if (quirks.labelRoots().isEmpty()) {
      return tree;
    }
    Map<String, Set<String>> folders = new LinkedHashMap<>();
    for (FolderTree.Folder folder : tree.folders()) {
      boolean inbox = folder.name().equalsIgnoreCase(FolderNames.INBOX);
      folders.put(inbox ? FolderNames.INBOX : folder.name(), new HashSet<>(folder.attributes()));
    }
    folders.computeIfAbsent(FolderNames.INBOX, unused -> new HashSet<>()).add(EXCLUSIVE);
    for (String root : quirks.labelRoots()) {
      folders.computeIfAbsent(root, unused -> new HashSet<>(Set.of("\\noselect"))).add(LABELS);
    }
    return new FolderTree(
        tree.prefix(),
        tree.separator(),
        folders.entrySet().stream()
            .map(folder -> new FolderTree.Folder(folder.getKey(), Set.copyOf(folder.getValue())))
            .toList());
  }

  public static boolean on(FolderNames names) {
    return names.has(FolderNames.INBOX, EXCLUSIVE);
  }

  static boolean isLabel(FolderNames names, String folder) {
    return names.has(folder.split("/", 2)[0], LABELS);
  }
}
