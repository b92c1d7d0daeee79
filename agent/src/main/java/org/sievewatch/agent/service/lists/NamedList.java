package org.sievewatch.agent.service.lists;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.config.Steering;

/** One of an account's lists. It has either a file, or a folder that it learns from. */
public record NamedList(
    Account account, String name, Optional<Path> file, Optional<Steering.LearnedList> learned) {
  /** The lists of all accounts, or those of this name. Throws a {@link Failure} if none has it. */
  public static List<NamedList> in(Settings settings, Optional<String> name) {
    List<NamedList> all = new ArrayList<>();
    for (Account account : settings.accounts()) {
      account
          .steering()
          .lists()
          .forEach(
              list ->
                  all.add(
                      new NamedList(account, list.name(), Optional.empty(), Optional.of(list))));
      new TreeMap<>(account.lists())
          .forEach(
              (each, file) ->
                  all.add(new NamedList(account, each, Optional.of(file), Optional.empty())));
    }
    if (name.isEmpty()) {
      return all;
    }
    List<NamedList> exact = all.stream().filter(list -> list.name.equals(name.get())).toList();
    List<NamedList> named =
        exact.isEmpty()
            ? all.stream().filter(list -> list.name.equalsIgnoreCase(name.get())).toList()
            : exact;
    if (named.isEmpty()) {
      throw Failure.misconfigured(
          settings.file()
              + " has no list `"
              + name.get()
              + "`. "
              + (all.isEmpty()
                  ? "Name one under `lists`."
                  : "It has "
                      + all.stream()
                          .map(NamedList::name)
                          .distinct()
                          .collect(Collectors.joining(", "))
                      + "."));
    }
    return named;
  }
}
