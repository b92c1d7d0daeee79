package org.sievewatch.agent.filter.lists;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.select.FolderArrivals;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * An account's lists that learn, as one session sees them. What a sink does not store, as in a dry
 * run, is kept here in its place. For one thread.
 */
public final class LearnedLists {
  /** A script has asked a list whose folder cannot be read now, so its message waits. */
  public static final class ListUnavailable extends Unavailable {
    ListUnavailable(String list) {
      super("the list " + list + " is not up to date", null);
    }
  }

  private final AccountContext context;
  private Set<Steering.LearnedList> unavailable = Set.of();

  /** For each address that a dry run has changed, every list that it is on. */
  private final Map<String, List<ListMember>> unstored = new HashMap<>();

  private final Map<String, Cursor> unstoredCursors = new HashMap<>();

  public LearnedLists(AccountContext context) {
    this.context = context;
  }

  /**
   * The list of this name, if it is one that learns. {@code found} hears of each member that
   * matches.
   */
  public Optional<Surroundings.AddressList> list(String name, Consumer<ListMember> found) {
    return context.account().steering().list(name).map(list -> new Members(list, found));
  }

  /** The cursors of the folders that steer, by name. */
  public Map<String, Cursor> cursors() {
    Map<String, Cursor> cursors = new HashMap<>();
    context
        .journal()
        .cursors(FolderArrivals.PREFIX)
        .forEach(cursor -> cursors.put(cursor.mailbox(), cursor));
    cursors.putAll(unstoredCursors);
    return cursors;
  }

  Optional<Cursor> cursor(String name) {
    return Optional.ofNullable(unstoredCursors.get(name)).or(() -> context.journal().cursor(name));
  }

  /** For each of these addresses that is on any list, its places. */
  Map<String, List<ListMember>> find(Collection<String> addresses) {
    Map<String, List<ListMember>> found = new HashMap<>();
    for (ListMember member : context.journal().lists().find(addresses)) {
      found.computeIfAbsent(member.address(), unused -> new ArrayList<>()).add(member);
    }
    for (String address : addresses) {
      List<ListMember> changed = unstored.get(address);
      if (changed != null) {
        found.put(address, new ArrayList<>(changed));
      }
    }
    return found;
  }

  void apply(ListChanges changes, PlanSink.Turn turn) {
    if (changes.isEmpty() || turn.learn(changes)) {
      return;
    }
    Map<String, List<ListMember>> now =
        find(
            Stream.concat(changes.removed().stream(), changes.added().stream())
                .map(ListMember::address)
                .toList());
    changes
        .removed()
        .forEach(
            member ->
                now.computeIfAbsent(member.address(), unused -> new ArrayList<>()).remove(member));
    changes
        .added()
        .forEach(
            member ->
                now.computeIfAbsent(member.address(), unused -> new ArrayList<>()).add(member));
    unstored.putAll(now);
    changes.cursors().forEach(cursor -> unstoredCursors.put(cursor.mailbox(), cursor));
  }

  /** Says which lists are not up to date, so that mail which asks them waits. */
  public void behind(Collection<Steering.LearnedList> lists) {
    unavailable = Set.copyOf(lists);
  }

  private final class Members implements Surroundings.AddressList {
    private final Steering.LearnedList list;
    private final Consumer<ListMember> found;

    Members(Steering.LearnedList list, Consumer<ListMember> found) {
      this.list = list;
      this.found = found;
    }

    @Override
    public Optional<String> find(String value) {
      requireAvailable();
      String address = ListMember.key(value);
      List<String> keys = List.of(address, "@" + address.substring(address.lastIndexOf('@') + 1));
      Map<String, List<ListMember>> places = LearnedLists.this.find(keys);
      Optional<ListMember> member =
          keys.stream()
              .flatMap(key -> places.getOrDefault(key, List.of()).stream())
              .filter(this::holds)
              .findFirst();
      member.ifPresent(found);
      return member.map(ListMember::address);
    }

    @Override
    public Collection<String> members() {
      requireAvailable();
      return Stream.concat(
              context.journal().lists().members(list.name()).stream()
                  .filter(member -> !unstored.containsKey(member.address())),
              unstored.values().stream().flatMap(List::stream).filter(this::holds))
          .map(ListMember::address)
          .toList();
    }

    private boolean holds(ListMember member) {
      return member.list().equalsIgnoreCase(list.name());
    }

    private void requireAvailable() {
      if (unavailable.contains(list)) {
        throw new ListUnavailable(list.name());
      }
    }
  }
}
