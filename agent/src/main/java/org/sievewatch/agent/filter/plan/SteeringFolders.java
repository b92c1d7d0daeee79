package org.sievewatch.agent.filter.plan;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Steering;

/** What the names and patterns of an account's lists and triggers come to on one server. */
public record SteeringFolders(Steering steering, FolderNames names) {
  /** The server's name for a folder that the configuration names. It need not exist. */
  public String folder(String name) {
    try {
      return names.resolveForScript(name);
    } catch (BadFolder bad) {
      throw Failure.misconfigured(
          bad.getMessage() + ". Give the list or the trigger another folder.");
    }
  }

  /** The folders that are named, and not only matched, and so are created if they are missing. */
  public Set<String> named() {
    return Stream.concat(
            steering.lists().stream().map(Steering.LearnedList::folder),
            steering.triggers().stream()
                .map(Steering.Trigger::mailbox)
                .filter(name -> !FolderPattern.isPattern(name, names)))
        .map(this::folder)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  public List<Steering.LearnedList> listsIn(String folder) {
    return steering.lists().stream().filter(list -> means(list.folder(), folder)).toList();
  }

  /** In the order of the configuration. */
  public List<Steering.Trigger> triggersOf(String folder) {
    return steering.triggers().stream()
        .filter(trigger -> means(trigger.mailbox(), folder))
        .toList();
  }

  /** The first trigger for mail that has come into this folder from that one. */
  public Optional<Steering.Trigger> trigger(String folder, Optional<String> from) {
    return triggersOf(folder).stream()
        .filter(
            trigger ->
                trigger
                    .from()
                    .map(name -> from.filter(source -> means(name, source)).isPresent())
                    .orElse(true))
        .findFirst();
  }

  /** The folders that a trigger's {@code from} spells out. */
  public List<String> sources() {
    return steering.triggers().stream()
        .flatMap(trigger -> trigger.from().stream())
        .filter(name -> !FolderPattern.isPattern(name, names))
        .map(this::folder)
        .distinct()
        .toList();
  }

  /** Whether a list or a trigger has this folder. */
  public boolean contains(String folder) {
    return steering.hasFolders() && (!listsIn(folder).isEmpty() || !triggersOf(folder).isEmpty());
  }

  /** No pattern takes the folder that {@code snooze_folder} names. */
  public boolean isSnoozeFolder(String folder) {
    return steering.snoozeFolder().filter(name -> spells(name, folder)).isPresent();
  }

  private boolean means(String name, String folder) {
    return FolderPattern.isPattern(name, names)
        ? new FolderPattern(name).matches(folder, names) && !isSnoozeFolder(folder)
        : spells(name, folder);
  }

  private boolean spells(String name, String folder) {
    try {
      return names.resolveForScript(name).equals(folder);
    } catch (BadFolder reportedByTheLook) {
      return false;
    }
  }
}
