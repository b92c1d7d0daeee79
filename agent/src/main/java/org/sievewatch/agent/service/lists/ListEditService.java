package org.sievewatch.agent.service.lists;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.files.ListFileEditor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Settings;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Octets;

/**
 * Adds addresses to a list, and removes them. It works beside a daemon, whose next message sees the
 * change.
 *
 * @param state opens the state, which a list that is a file does not need
 */
public record ListEditService(Settings settings, Clock clock, Supplier<Wiring> state) {
  private static final int LONGEST = 320;

  /** Returns what has changed. Throws a {@link Failure} if the list or an address will not do. */
  public List<MemberView> edit(String name, List<String> add, List<String> remove) {
    NamedList list = only(name);
    List<String> added = add.stream().map(ListEditService::address).toList();
    // A file may hold any value, such as a bare domain, and that must be removable too.
    List<String> removed =
        remove.stream().map(written -> parsed(written).orElse(written.strip())).toList();
    if (list.file().isPresent()) {
      return editFile(list, list.file().get(), added, removed);
    }
    try (Wiring wiring = state.get()) {
      return editLearned(list, wiring.filter(list.account()).journal(), added, removed);
    }
  }

  private NamedList only(String name) {
    List<NamedList> lists = NamedList.in(settings, Optional.of(name));
    boolean oneFile =
        lists.get(0).file().isPresent()
            && lists.stream().map(NamedList::file).distinct().count() == 1;
    if (lists.size() > 1 && !oneFile) {
      throw Failure.misconfigured(
          "the accounts "
              + lists.stream().map(list -> list.account().name()).collect(Collectors.joining(", "))
              + " each have a list `"
              + name
              + "`. Choose one with --account.");
    }
    return lists.get(0);
  }

  private static List<MemberView> editFile(
      NamedList list, Path file, List<String> add, List<String> remove) {
    List<MemberView> changes = new ArrayList<>();
    try {
      for (String address : remove) {
        if (ListFileEditor.remove(file, address)) {
          changes.add(
              MemberView.inFile(list.account(), list.name(), address, MemberView.Change.REMOVED));
        }
      }
      for (String address : add) {
        if (ListFileEditor.add(file, address)) {
          changes.add(
              MemberView.inFile(list.account(), list.name(), address, MemberView.Change.ADDED));
        }
      }
    } catch (IOException refused) {
      throw Failure.misconfigured(
          "cannot change the list `"
              + list.name()
              + "` in "
              + file
              + ": "
              + Failure.reason(refused)
              + ". Edit that file yourself.");
    }
    return changes;
  }

  private List<MemberView> editLearned(
      NamedList list, Journal journal, List<String> add, List<String> remove) {
    Steering steering = list.account().steering();
    Predicate<ListMember> onIt = member -> member.list().equalsIgnoreCase(list.name());
    try (Journal.Writer writer = journal.write()) {
      List<ListMember> removed =
          new ArrayList<>(
              journal.lists().find(remove.stream().map(ListMember::key).toList()).stream()
                  .filter(onIt)
                  .toList());
      List<ListMember> added = new ArrayList<>();
      for (String address : add.stream().map(ListMember::key).distinct().toList()) {
        List<ListMember> places = journal.lists().find(List.of(address));
        places.stream()
            .filter(
                member -> steering.excludeEachOther(list.learned().orElseThrow(), member.list()))
            .forEach(removed::add);
        if (places.stream().filter(onIt).allMatch(removed::contains)) {
          added.add(
              new ListMember(list.name(), address, clock.instant(), ListMember.Source.ADDED, ""));
        }
      }
      writer.learn(new ListChanges(added, removed, List.of(), List.of()));
      return Stream.concat(
              removed.stream()
                  .map(member -> MemberView.of(list.account(), member, MemberView.Change.REMOVED)),
              added.stream()
                  .map(member -> MemberView.of(list.account(), member, MemberView.Change.ADDED)))
          .toList();
    }
  }

  private static String address(String written) {
    return parsed(written)
        .orElseThrow(
            () ->
                Failure.misconfigured(
                    "\""
                        + SafeText.line(written)
                        + "\" is not an address. Write name@example.org, or @example.org for a whole domain."));
  }

  /** The bare address, also of one that was pasted with its name. */
  private static Optional<String> parsed(String written) {
    String text = written.strip();
    boolean domain = text.startsWith("@") || text.startsWith("*@");
    if (text.length() > 4 * LONGEST || text.chars().anyMatch(Character::isISOControl)) {
      return Optional.empty();
    }
    List<Address> all =
        Address.parseList(Octets.of(domain ? "x" + text.substring(text.indexOf('@')) : text));
    return all.stream()
        .findFirst()
        .filter(
            address -> all.size() == 1 && address.isValid() && address.all().length() <= LONGEST)
        .map(address -> address.all().toString().substring(domain ? 1 : 0));
  }
}
