package org.sievewatch.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What the owner can steer by moving mail.
 *
 * @param lists in the order of the file
 * @param snoozeFolder only what the user set
 */
public record Steering(
    List<LearnedList> lists, List<Trigger> triggers, Optional<String> snoozeFolder) {
  public static final Steering NONE = new Steering(List.of(), List.of(), Optional.empty());

  /** Which addresses of a message a list learns. */
  public enum Learns {
    SENDERS,
    RECIPIENTS
  }

  /** A list that learns from the mail in a folder. */
  public record LearnedList(String name, Learns learns, String folder) {}

  /**
   * A script for mail that someone else puts into a folder.
   *
   * @param mailbox a name, or a pattern
   * @param from only mail that is known to have come from this folder or pattern
   */
  public record Trigger(String mailbox, Optional<String> from, Path script) {}

  public Steering {
    lists = List.copyOf(lists);
    triggers = List.copyOf(triggers);
  }

  /** Whether there are folders to look at. */
  public boolean hasFolders() {
    return !lists.isEmpty() || !triggers.isEmpty();
  }

  /** Whether the list of that name is another one of senders, so that no address can be on both. */
  public boolean excludeEachOther(LearnedList list, String other) {
    return list.learns() == Learns.SENDERS
        && list(other)
            .filter(rival -> rival.learns() == Learns.SENDERS && !rival.equals(list))
            .isPresent();
  }

  /** The learned list of this name, in any case. */
  public Optional<LearnedList> list(String name) {
    return lists.stream().filter(list -> list.name().equalsIgnoreCase(name)).findFirst();
  }
}
