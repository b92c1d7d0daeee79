package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.Optional;
import org.sievewatch.config.Account;

/**
 * What the names and patterns in {@code mailboxes} come to on one server. Each folder belongs to
 * one of them.
 */
public record WatchedFolders(Account account, FolderNames names) {
  /** The folders that a name stands for, less those that are another name's. */
  public List<String> of(String name) {
    if (FolderPattern.isPattern(name, names)) {
      return names.all().stream()
          .filter(folder -> owner(folder).equals(Optional.of(name)))
          .toList();
    }
    return folder(name).filter(folder -> owner(folder).equals(Optional.of(name))).stream().toList();
  }

  public boolean contains(String folder) {
    return owner(folder).isPresent();
  }

  /** Whether an earlier name means the same folder. */
  public boolean isSecondSpelling(String name) {
    return folder(name).flatMap(this::owner).filter(first -> !first.equals(name)).isPresent();
  }

  /** The later names that mean the same folder as this one. */
  public List<String> otherSpellings(String name) {
    return account.mailboxes().stream()
        .filter(
            other ->
                !other.equals(name) && folder(other).flatMap(this::owner).equals(Optional.of(name)))
        .toList();
  }

  /** The first name that spells the folder out, or else the first pattern that matches it. */
  private Optional<String> owner(String folder) {
    return account.mailboxes().stream()
        .filter(name -> folder(name).equals(Optional.of(folder)))
        .findFirst()
        .or(
            () ->
                account.mailboxes().stream()
                    .filter(
                        name ->
                            FolderPattern.isPattern(name, names)
                                && new FolderPattern(name).matches(folder, names)
                                && !steers(folder))
                    .findFirst());
  }

  private boolean steers(String folder) {
    SteeringFolders steering = new SteeringFolders(account.steering(), names);
    return steering.contains(folder) || steering.isSnoozeFolder(folder);
  }

  /** Empty for a pattern, and for a name that no folder can have, which its own pass reports. */
  private Optional<String> folder(String name) {
    try {
      return FolderPattern.isPattern(name, names)
          ? Optional.empty()
          : Optional.of(names.resolve(name));
    } catch (BadFolder impossible) {
      return Optional.empty();
    }
  }
}
