package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A folder's name in which {@code *} stands for any text, across levels. */
public record FolderPattern(String text) {
  private static final List<String> SPECIAL_USES =
      List.of("\\Sent", "\\Drafts", "\\All", "\\Snoozed", "\\Flagged", "\\Important");

  /**
   * What those folders are called on a server that does not mark them (RFC 6154), in lower case.
   */
  private static final Set<String> SPECIAL_NAMES =
      Set.of(
          "trash",
          "sent",
          "sent items",
          "sent messages",
          "sent mail",
          "drafts",
          "draft",
          "all mail",
          "snoozed");

  /** Whether it may be a pattern. Only the server's folders can tell for sure. */
  public static boolean mayBePattern(String name) {
    return name.contains("*");
  }

  /** A folder of exactly that name wins. */
  public static boolean isPattern(String name, FolderNames names) {
    try {
      return mayBePattern(name) && !names.exists(names.resolve(name));
    } catch (BadFolder impossible) {
      return false;
    }
  }

  /** The folders that it takes, by the server's names. */
  public List<String> folders(FolderNames names) {
    return names.all().stream().filter(folder -> matches(folder, names)).toList();
  }

  /** It never takes the folders for trash, junk, sent mail, drafts, all mail or snoozed mail. */
  public boolean matches(String folder, FolderNames names) {
    String path = names.scriptName(folder);
    return (matches(path) || matches(folder)) && !special(folder, path, names);
  }

  private static boolean special(String folder, String path, FolderNames names) {
    return SPECIAL_USES.stream().anyMatch(use -> names.has(folder, use))
        || SPECIAL_NAMES.contains(path.toLowerCase(Locale.ROOT))
        || names.holdsUnwantedMail(folder);
  }

  private boolean matches(String name) {
    String[] parts = text.split("\\*", -1);
    if (!name.startsWith(parts[0])) {
      return false;
    }
    int at = parts[0].length();
    for (int i = 1; i < parts.length - 1; i++) {
      at = name.indexOf(parts[i], at);
      if (at < 0) {
        return false;
      }
      at += parts[i].length();
    }
    String end = parts[parts.length - 1];
    return name.length() - end.length() >= at && name.endsWith(end);
  }
}
