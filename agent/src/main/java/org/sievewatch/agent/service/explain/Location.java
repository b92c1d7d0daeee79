package org.sievewatch.agent.service.explain;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.json.Json;

/**
 * A folder that holds a message, as far as the journal knows.
 *
 * @param deleted whether it is marked {@code \Deleted} there
 * @param account set if the folder is another account's
 */
public record Location(
    String mailbox, Version version, boolean deleted, @Json.OmitNull @Nullable String account) {
  private Location(String mailbox, Version version, boolean deleted) {
    this(mailbox, version, deleted, null);
  }

  /** The folder in words. */
  public String folder() {
    return account == null ? mailbox : Wording.inAccount(mailbox, account);
  }

  /** Which one of the message's versions is there. */
  public enum Version {
    ORIGINAL,
    COPY,
    EDITED
  }

  /** Replays one message's entries, oldest first. */
  static List<Location> after(List<Entry> entries) {
    List<Location> places = new ArrayList<>();
    Set<String> edits = new HashSet<>();
    for (Entry entry : entries) {
      boolean edit = edits.contains(entry.message().identity());
      // An undo repeats the snapshot of the entry that it takes back, so it shows nothing new.
      if (entry.sawMessage() || places.isEmpty()) {
        boolean expunged = entry.decision().kind() == Decision.Kind.UNDO && !entry.changed();
        if (!expunged) {
          seen(places, entry.message().ref().mailbox(), edit);
        }
      }
      for (Step step : entry.steps()) {
        if (step.done()) {
          apply(places, step.operation(), edit);
        }
      }
      edits.addAll(entry.aliases());
    }
    places.sort(Comparator.comparing(Location::version));
    return List.copyOf(places);
  }

  private static void apply(List<Location> places, Operation operation, boolean edit) {
    Runnable change =
        switch (operation.kind()) {
          case MOVE -> () -> moved(places, (Operation.Move) operation, edit);
          case COPY ->
              () ->
                  places.add(
                      new Location(
                          ((Operation.Copy) operation).to().mailbox(),
                          edit ? Version.EDITED : Version.COPY,
                          false));
          case APPEND -> () -> appended(places, (Operation.Append) operation);
          case DROP_COPY ->
              () ->
                  places.remove(
                      new Location(
                          ((Operation.DropCopy) operation).at().mailbox(), Version.COPY, false));
          case DELETE -> () -> deleted(places, (Operation.Delete) operation, edit);
          case FLAG -> () -> flagged(places, (Operation.Flag) operation, edit);
          case COPY_TO_ACCOUNT -> () -> copied(places, (Operation.CopyToAccount) operation);
          case DROP_FROM_ACCOUNT ->
              () ->
                  places.removeIf(
                      place ->
                          ((Operation.DropFromAccount) operation)
                              .account()
                              .equals(place.account()));
          case FLAG_PLACED, SEND, PIPE, POST, SAVE, REMEMBER, SET_TIMER, END_TIMER -> () -> {};
        };
    change.run();
  }

  private static void moved(List<Location> places, Operation.Move move, boolean edit) {
    Location from = places.remove(seen(places, move.from().mailbox(), edit));
    places.add(new Location(move.to().mailbox(), from.version(), false));
  }

  private static void copied(List<Location> places, Operation.CopyToAccount copy) {
    places.add(
        new Location(
            copy.mailbox(),
            copy.payload().isEmpty() ? Version.COPY : Version.EDITED,
            false,
            copy.account()));
  }

  private static void appended(List<Location> places, Operation.Append append) {
    if (append.edited()) {
      places.add(new Location(append.to().mailbox(), Version.EDITED, false));
    }
  }

  private static void deleted(List<Location> places, Operation.Delete delete, boolean edit) {
    Location from = places.remove(seen(places, delete.at().mailbox(), edit));
    if (!delete.expunge()) {
      places.add(new Location(from.mailbox(), from.version(), true));
    }
  }

  private static void flagged(List<Location> places, Operation.Flag flag, boolean edit) {
    if (flag.remove().contains("\\Deleted")) {
      Location from = places.remove(seen(places, flag.at().mailbox(), edit));
      places.add(new Location(from.mailbox(), from.version(), false));
    }
  }

  /** The index of the version in this mailbox. If none was known there, its owner has moved it. */
  private static int seen(List<Location> places, String mailbox, boolean edit) {
    for (int i = 0; i < places.size(); i++) {
      Location place = places.get(i);
      if (place.account() == null
          && place.mailbox().equals(mailbox)
          && (place.version() == Version.EDITED) == edit) {
        return i;
      }
    }
    Version version = edit ? Version.EDITED : Version.ORIGINAL;
    places.removeIf(place -> place.account() == null && place.version() == version);
    places.add(new Location(mailbox, version, false));
    return places.size() - 1;
  }
}
