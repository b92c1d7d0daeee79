package org.sievewatch.agent.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.execute.Finder.Found;
import org.sievewatch.agent.execute.Finder.Wanted;
import org.sievewatch.agent.execute.Ledger.Task;
import org.sievewatch.agent.plan.Identity;
import org.sievewatch.agent.plan.Past;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Operation;
import org.sievewatch.agent.ports.Sighting;
import org.sievewatch.agent.ports.Step;
import org.sievewatch.agent.ports.Target;

/**
 * Settles doubt: a copy, move or append with no clear answer may be done, half done or not done.
 */
final class Lookout {
  private final Connection connection;
  private final Journal journal;
  private final Ledger ledger;
  private final Sources sources;
  private final Removals removals;
  private final Set<String> missingFolders = new HashSet<>();

  Lookout(
      Connection connection, Journal journal, Ledger ledger, Sources sources, Removals removals) {
    this.connection = connection;
    this.journal = journal;
    this.ledger = ledger;
    this.sources = sources;
    this.removals = removals;
  }

  static Target target(Task task) {
    return ((Operation.Placing) task.operation()).to();
  }

  /** Whether a look has found this destination gone, since it was last asked. */
  boolean takeMissing(String folder) {
    return missingFolders.remove(folder);
  }

  /** Looks at both sides, settles what has happened, and returns the tasks that have not. */
  List<Task> undone(List<Task> tasks) {
    if (tasks.isEmpty()) {
      return List.of();
    }
    ledger.write();
    // The source first: a move that lands between the two looks then shows on both sides, not on
    // neither.
    Map<Task, Optional<Found>> origins =
        sources.confirm(
            tasks.stream()
                .filter(task -> !(task.operation() instanceof Operation.Append))
                .toList());
    List<Task> known =
        tasks.stream()
            .filter(
                task -> origins.containsKey(task) || task.operation() instanceof Operation.Append)
            .toList();
    Map<String, List<Entry>> history = history(known);
    List<Task> undone = new ArrayList<>();
    List<Task> halfMoved = new ArrayList<>();
    Ledger.group(known, task -> target(task).mailbox())
        .forEach(
            (folder, here) -> {
              Finder finder = Finder.in(connection, folder);
              if (!finder.state().reply().ok() && !connection.gone(folder)) {
                here.forEach(
                    task ->
                        task.set(
                            Step.Progress.WAITING,
                            folder + " cannot be opened; " + Ledger.words(finder.state().reply())));
                return;
              }
              if (!finder.state().reply().ok()) {
                missingFolders.add(folder);
              }
              List<Task> unseen = new ArrayList<>();
              Map<Task, List<Found>> onBothSides =
                  settle(candidates(finder, here, history), origins, unseen);
              compare(finder, onBothSides, origins, halfMoved, unseen);
              for (Task task : unseen) {
                Optional<Found> origin = origins.getOrDefault(task, Optional.empty());
                if (finder.mayHide(Wanted.placedBy(task.entry(), task.step()))) {
                  task.set(
                      Step.Progress.WAITING,
                      "a message in " + folder + " that may be its copy cannot be read");
                } else if (task.operation() instanceof Operation.Append || stands(origin)) {
                  undone.add(task);
                } else {
                  task.vanished();
                }
              }
            });
    removals.removeSources(halfMoved);
    return undone;
  }

  /** The done tasks whose destination holds more copies than we made. */
  List<Task> surplus(List<Task> tasks) {
    Map<String, List<Entry>> history = history(tasks);
    List<Task> surplus = new ArrayList<>();
    Ledger.group(tasks, task -> target(task).mailbox())
        .forEach(
            (folder, here) ->
                candidates(Finder.in(connection, folder), here, history)
                    .forEach(
                        (task, found) -> {
                          if (found.size() > 1) {
                            surplus.add(task);
                          }
                        }));
    return surplus;
  }

  private Map<String, List<Entry>> history(List<Task> tasks) {
    return journal.known(
        tasks.stream()
            .map(task -> Wanted.placedBy(task.entry(), task.step()).key())
            .distinct()
            .toList());
  }

  /**
   * For each task, the lookalikes that have come since it was planned, less those that its twins
   * account for.
   */
  private Map<Task, List<Found>> candidates(
      Finder finder, List<Task> tasks, Map<String, List<Entry>> history) {
    Map<String, List<Found>> lookalikes =
        finder.lookalikes(
            tasks.stream().map(task -> Wanted.placedBy(task.entry(), task.step())).toList());
    Map<Task, List<Found>> candidates = new LinkedHashMap<>();
    for (Task task : tasks) {
      Wanted wanted = Wanted.placedBy(task.entry(), task.step());
      long floor = wanted.floor(finder.state());
      List<Found> found = new ArrayList<>(lookalikes.getOrDefault(wanted.key(), List.of()));
      found.removeIf(
          each ->
              each.uid() < floor
                  || (task.operation() instanceof Operation.Append
                      && isOriginal(each, task.entry())));
      List<Entry> alike = history.getOrDefault(wanted.key(), List.of());
      for (Step twin : twinsPlacements(task, alike)) {
        boolean since =
            twin.placedUid() > 0
                ? twin.placedUid() >= floor
                : ((Operation.Placing) twin.operation()).to().uidNext() >= floor;
        if (since && !found.isEmpty() && !found.removeIf(each -> each.uid() == twin.placedUid())) {
          found.remove(0);
        }
      }
      if (task.operation() instanceof Operation.Append append
          && task.step().open()
          && alike.stream().filter(Entry::open).count() > 1
          && !connection.account().quirks().inexactSize()) {
        // Different messages can share a fingerprint, which has no size.
        long size = journal.payload(append.payload()).size();
        found.removeIf(each -> each.size() != size);
      }
      candidates.put(task, found);
    }
    return candidates;
  }

  /** Gmail may answer an APPEND with the message that it has already. */
  static boolean isOriginal(Found found, Entry entry) {
    Sighting original = entry.message();
    return found.message().spot().equals(original.spot())
        || (Identity.fromServer(original.identity())
            && found.message().identity().equals(original.identity()));
  }

  private static List<Step> twinsPlacements(Task task, List<Entry> alike) {
    Entry ours = task.entry();
    return alike.stream()
        .filter(
            other ->
                other.id() < ours.id()
                    ? Past.twins(other.message(), ours.message())
                    : Past.twins(ours.message(), other.message()))
        .flatMap(other -> other.steps().stream())
        .filter(
            step ->
                step.done()
                    && step.operation() instanceof Operation.Placing placing
                    && placing.to().mailbox().equals(target(task).mailbox()))
        .toList();
  }

  /**
   * Gives each lookalike to one task, and returns the moves that have both a source and a
   * lookalike.
   */
  private Map<Task, List<Found>> settle(
      Map<Task, List<Found>> candidates, Map<Task, Optional<Found>> origins, List<Task> unseen) {
    Set<Long> taken = new HashSet<>();
    Map<Task, List<Found>> onBothSides = new LinkedHashMap<>();
    // Among twins, those whose source has left have the first claim.
    List<Task> tasks = new ArrayList<>(candidates.keySet());
    tasks.sort(Comparator.comparing(task -> stands(origins.getOrDefault(task, Optional.empty()))));
    for (Task task : tasks) {
      Optional<Found> origin = origins.getOrDefault(task, Optional.empty());
      List<Found> free =
          requireNonNull(candidates.get(task)).stream()
              .filter(each -> !taken.contains(each.uid()))
              .toList();
      boolean toRemove =
          origin.isPresent()
              && (stands(origin) || connection.session().can(MailSession.Ability.UIDPLUS));
      if (free.isEmpty()) {
        unseen.add(task);
      } else if (task.operation() instanceof Operation.Move && toRemove) {
        onBothSides.put(task, free);
      } else {
        taken.add(free.get(0).uid());
        task.set(task.step().placed(free.get(0).uid()));
      }
    }
    return onBothSides;
  }

  /** A source is removed only if a message that stays has the same content. */
  private void compare(
      Finder destination,
      Map<Task, List<Found>> moves,
      Map<Task, Optional<Found>> origins,
      List<Task> halfMoved,
      List<Task> unseen) {
    if (moves.isEmpty()) {
      return;
    }
    Map<Long, String> there =
        destination.digests(
            moves.values().stream().flatMap(List::stream).filter(each -> !each.deleted()).toList());
    Set<Long> read = Set.copyOf(there.keySet());
    Ledger.group(moves.keySet(), task -> Sources.spot(task).mailbox())
        .forEach(
            (folder, tasks) -> {
              List<Task> valid = sources.open(folder, tasks);
              Map<Long, String> here =
                  new Finder(connection, folder, connection.open(folder))
                      .digests(
                          valid.stream()
                              .map(task -> requireNonNull(origins.get(task)).orElseThrow())
                              .toList());
              for (Task task : valid) {
                String content = here.get(Sources.spot(task).uid());
                Optional<Found> copy =
                    requireNonNull(moves.get(task)).stream()
                        .filter(each -> content != null && content.equals(there.get(each.uid())))
                        .findFirst();
                boolean unread =
                    requireNonNull(moves.get(task)).stream()
                        .anyMatch(each -> !each.deleted() && !read.contains(each.uid()));
                if (content == null || (copy.isEmpty() && unread)) {
                  task.set(
                      Step.Progress.WAITING,
                      "it cannot be compared with its copy, since one of them cannot be read");
                } else if (copy.isPresent()) {
                  there.remove(copy.get().uid());
                  task.set(task.step().placed(copy.get().uid()).with(Step.Progress.PLANNED, ""));
                  halfMoved.add(task);
                } else {
                  unseen.add(task);
                }
              }
            });
  }

  private static boolean stands(Optional<Found> origin) {
    return origin.isPresent() && !origin.get().deleted();
  }
}
