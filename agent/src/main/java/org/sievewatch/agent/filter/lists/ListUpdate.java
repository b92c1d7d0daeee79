package org.sievewatch.agent.filter.lists;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.config.Steering;

/** Gathers what one batch of messages changes in the lists, in the order of the messages. */
final class ListUpdate {
  private static final int MOST_NOTED = 20;

  private final Steering steering;
  private final PlanSink.Turn turn;
  private final Map<String, List<ListMember>> places;
  private final Set<ListMember> added = new LinkedHashSet<>();
  private final List<ListMember> removed = new ArrayList<>();
  private final List<Entry> entries = new ArrayList<>();
  private final List<Note> notes = new ArrayList<>();

  /** {@code places} has the lists of every address that the batch may name. */
  ListUpdate(Steering steering, Map<String, List<ListMember>> places, PlanSink.Turn turn) {
    this.steering = steering;
    this.places = places;
    this.turn = turn;
  }

  /** A first reading takes no address off another list. */
  void found(Steering.LearnedList list, String address, String folder) {
    if (on(list, address).isEmpty() && rivals(list, address).isEmpty()) {
      add(new ListMember(list.name(), address, turn.at(), ListMember.Source.FOUND, folder));
    }
  }

  /** A sender is on one list at most, and the latest drag wins. */
  void arrived(Steering.LearnedList list, String address, String folder) {
    if (on(list, address).isEmpty()) {
      ListMember.Source source =
          list.learns() == Steering.Learns.SENDERS
              ? ListMember.Source.MOVED
              : ListMember.Source.SENT;
      add(new ListMember(list.name(), address, turn.at(), source, folder));
      notes.add(Note.Kind.PUT_ON_LIST.of(address, list.name()));
    }
    rivals(list, address).forEach(this::remove);
  }

  void takeOff(Steering.LearnedList list, String address) {
    on(list, address).ifPresent(this::remove);
  }

  /**
   * Ends one message. It gets an entry in the history if it has changed a list since its first
   * reading, and else with {@code remember} one by which it is only known.
   */
  void end(MessageSnapshot message, boolean remember) {
    if (!notes.isEmpty() || remember) {
      Decision.Kind kind = notes.isEmpty() ? Decision.Kind.SEEN : Decision.Kind.LEARNED;
      List<Note> said = new ArrayList<>(notes.subList(0, Math.min(notes.size(), MOST_NOTED)));
      if (notes.size() > MOST_NOTED) {
        said.add(Note.Kind.MORE_ON_LIST.of(Integer.toString(notes.size() - MOST_NOTED)));
      }
      Decision decision = new Decision(kind, List.of(), List.of(), List.copyOf(said), List.of(), 0);
      entries.add(Entry.planned(turn.run(), turn.at(), message, decision, List.of()));
    }
    notes.clear();
  }

  ListChanges changes(List<Cursor> cursors) {
    return new ListChanges(List.copyOf(added), removed, entries, cursors);
  }

  private void add(ListMember member) {
    places.computeIfAbsent(member.address(), unused -> new ArrayList<>()).add(member);
    added.add(member);
  }

  private void remove(ListMember member) {
    requireNonNull(places.get(member.address())).remove(member);
    if (!added.remove(member)) {
      removed.add(member);
    }
    notes.add(Note.Kind.TAKEN_OFF_LIST.of(member.address(), member.list()));
  }

  private Optional<ListMember> on(Steering.LearnedList list, String address) {
    return places.getOrDefault(address, List.of()).stream()
        .filter(member -> member.list().equalsIgnoreCase(list.name()))
        .findFirst();
  }

  private List<ListMember> rivals(Steering.LearnedList list, String address) {
    return places.getOrDefault(address, List.of()).stream()
        .filter(member -> steering.excludeEachOther(list, member.list()))
        .toList();
  }
}
