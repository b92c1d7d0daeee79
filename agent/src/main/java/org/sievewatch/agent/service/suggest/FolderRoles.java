package org.sievewatch.agent.service.suggest;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.FolderPattern;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.config.Account;

/** Tells the folders that their owner files into from those that serve another purpose. */
final class FolderRoles {
  private static final List<String> IGNORED_USES =
      List.of(
          "\\Trash",
          "\\Junk",
          "\\Sent",
          "\\Drafts",
          "\\All",
          "\\Flagged",
          "\\Important",
          "\\Snoozed");

  /** For servers that mark no special use, and for the spare folders that mail clients leave. */
  private static final Pattern IGNORED_NAMES =
      Pattern.compile(
          "(?iu)(trash|bin|deleted( items| messages)?|junk( e-?mail)?|spam|bulk( mail)?|sent( items| messages| mail)?"
              + "|drafts?|outbox|templates|snoozed|all mail|starred|papierkorb|gesendet|entwürfe|corbeille|envoyés|brouillons)(/.*)?");

  private static final Pattern ARCHIVE =
      Pattern.compile("(?i)archive?s?([/ _.-]?\\d{4}([/-]\\d\\d)?)?");

  private final FolderNames names;
  private final FolderTree tree;
  private final Set<String> ignored = new HashSet<>();
  private final Set<String> watched = new HashSet<>(Set.of(FolderNames.INBOX));

  FolderRoles(FolderTree tree, Account account) {
    this.tree = tree;
    this.names = new FolderNames(tree, account, () -> false);
    IGNORED_USES.forEach(
        use -> names.all().stream().filter(folder -> names.has(folder, use)).forEach(ignored::add));
    ignored.add(names.trash());
    account.steering().snoozeFolder().flatMap(this::resolve).ifPresent(ignored::add);
    account.steering().triggers().forEach(trigger -> ignored.addAll(named(trigger.mailbox())));
    account.mailboxes().forEach(name -> watched.addAll(named(name)));
  }

  /** The folders that a name or a pattern of the configuration stands for. */
  private List<String> named(String name) {
    FolderPattern pattern = new FolderPattern(name);
    return Stream.concat(
            resolve(name).stream(),
            names.all().stream()
                .filter(folder -> pattern.matches(folder, names) && !isIgnored(folder)))
        .toList();
  }

  FolderNames names() {
    return names;
  }

  /** The folders worth reading, by the server's names. Those with filed mail come first. */
  List<String> toRead() {
    return Stream.concat(names.all().stream(), Stream.of(FolderNames.INBOX))
        .distinct()
        .filter(folder -> !isIgnored(folder))
        .sorted(Comparator.comparing(folder -> target(folder).equals(FiledMail.UNFILED)))
        .toList();
  }

  private boolean isIgnored(String folder) {
    return !watched.contains(folder)
        && (IGNORED_NAMES.matcher(names.scriptName(folder)).matches()
            || ignored.stream()
                .anyMatch(
                    other ->
                        folder.equals(other)
                            || (!tree.separator().isEmpty()
                                && folder.startsWith(other + tree.separator()))));
  }

  /**
   * What a script calls this folder. Mail that was delivered here, or only archived, is unfiled.
   */
  String target(String folder) {
    if (watched.contains(folder)
        || names.has(folder, "\\Archive")
        || ARCHIVE.matcher(names.scriptName(folder)).matches()) {
      return FiledMail.UNFILED;
    }
    return Stream.of(names.scriptName(folder), folder)
        .filter(name -> resolve(name).equals(Optional.of(folder)))
        .findFirst()
        .orElse(FiledMail.UNFILED);
  }

  private Optional<String> resolve(String name) {
    try {
      return Optional.of(names.resolve(name));
    } catch (BadFolder impossible) {
      return Optional.empty();
    }
  }
}
