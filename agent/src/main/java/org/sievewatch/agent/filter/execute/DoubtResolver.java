package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;

/**
 * Settles doubt: a copy, move or append with no clear answer may be done, half done or not done.
 */
final class DoubtResolver {
  private final FolderSession<MailSession> connection;
  private final JournalReader journal;
  private final StepTracker tracker;
  private final SourceCheck sources;
  private final Removals removals;
  private final Set<String> missingFolders = new HashSet<>();

  DoubtResolver(
      FolderSession<MailSession> connection,
      JournalReader journal,
      StepTracker tracker,
      SourceCheck sources,
      Removals removals) {
    this.connection = connection;
    this.journal = journal;
    this.tracker = tracker;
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
  List<Task> notCarriedOut(List<Task> tasks) {
    if (tasks.isEmpty()) {
      return List.of();
    }
    tracker.write();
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
    List<Task> notCarriedOut = new ArrayList<>();
    List<Task> halfMoved = new ArrayList<>();
    StepTracker.group(known, task -> target(task).mailbox())
        .forEach(
            (folder, here) -> {
              MessageLocator locator = MessageLocator.in(connection, folder);
              if (!locator.state().reply().ok() && !connection.gone(folder)) {
                here.forEach(
                    task ->
                        task.set(
                            Step.Progress.WAITING,
                            Note.Kind.FOLDER_UNOPENED
                                .of(folder)
                                .because(StepTracker.said(locator.state().reply()))));
                return;
              }
              if (!locator.state().reply().ok()) {
                missingFolders.add(folder);
              }
              List<Task> notFound = new ArrayList<>();
              Map<Task, List<Found>> candidates = candidates(locator, here, history, true);
              keepRealEdits(locator, candidates);
              Map<Task, List<Found>> onBothSides = settle(candidates, origins, notFound);
              compare(locator, onBothSides, origins, halfMoved, notFound);
              for (Task task : notFound) {
                Optional<Found> origin = origins.getOrDefault(task, Optional.empty());
                if (locator.mayHide(Wanted.placedBy(task.entry(), task.step()))) {
                  task.set(Step.Progress.WAITING, Note.Kind.COPY_UNREADABLE.of(folder));
                } else if (task.operation() instanceof Operation.Append || stillThere(origin)) {
                  notCarriedOut.add(task);
                } else {
                  task.vanished();
                }
              }
            });
    removals.removeSources(halfMoved);
    return notCarriedOut;
  }

  /** The done tasks whose destination holds more copies than we made. */
  List<Task> surplus(List<Task> tasks) {
    Map<String, List<Entry>> history = history(tasks);
    List<Task> surplus = new ArrayList<>();
    StepTracker.group(tasks, task -> target(task).mailbox())
        .forEach(
            (folder, here) ->
                candidates(MessageLocator.in(connection, folder), here, history, false)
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
   * account for. With {@code anySize}, those of another size count if there is no other.
   */
  private Map<Task, List<Found>> candidates(
      MessageLocator locator, List<Task> tasks, Map<String, List<Entry>> history, boolean anySize) {
    Map<String, List<Found>> lookalikes =
        locator.lookalikes(
            tasks.stream().map(task -> Wanted.placedBy(task.entry(), task.step())).toList());
    Map<Task, List<Found>> candidates = new LinkedHashMap<>();
    for (Task task : tasks) {
      Wanted wanted = Wanted.placedBy(task.entry(), task.step());
      long floor = wanted.floor(locator.state());
      List<Found> found = new ArrayList<>(lookalikes.getOrDefault(wanted.key(), List.of()));
      if (anySize && found.stream().allMatch(each -> each.uid() < floor)) {
        found.addAll(resized(wanted, lookalikes));
      }
      found.removeIf(
          each ->
              each.uid() < floor
                  || (task.operation() instanceof Operation.Append
                      && isOriginal(each, task.entry())));
      List<Entry> alike = history.getOrDefault(wanted.key(), List.of());
      for (Step twin : twinsPlacements(task, alike)) {
        long lowest = lowestUid(twin);
        // Without COPYUID, a twin's copy is the first that came after its step was planned.
        Optional<Found> theirs = found.stream().filter(each -> each.uid() >= lowest).findFirst();
        if (lowest >= floor && !found.isEmpty()) {
          found.remove(theirs.orElse(found.get(0)));
        }
      }
      if (task.operation() instanceof Operation.Append append
          && !append.edited()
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

  /** The lookalikes of another size, but for those that the journal knows as other messages. */
  private List<Found> resized(Wanted wanted, Map<String, List<Found>> lookalikes) {
    if (wanted.anySize().equals(wanted)) {
      return List.of();
    }
    return lookalikes.getOrDefault(wanted.anySize().key(), List.of()).stream()
        .filter(
            each ->
                journal.known(List.of(each.message().identity())).values().stream()
                    .allMatch(List::isEmpty))
        .toList();
  }

  /** Drops what does not hold a task's edit. A task whose only candidates cannot be read waits. */
  private void keepRealEdits(MessageLocator locator, Map<Task, List<Found>> candidates) {
    List<EditCheck.Claim> claims = new ArrayList<>();
    candidates.forEach(
        (task, found) -> {
          if (EditCheck.isEdit(task)) {
            found.forEach(each -> claims.add(new EditCheck.Claim(task, each)));
          }
        });
    Set<Task> unread = new HashSet<>();
    new EditCheck(connection, journal)
        .check(locator, claims)
        .forEach(
            (claim, result) -> {
              if (result != EditCheck.Result.EDITED) {
                requireNonNull(candidates.get(claim.task())).remove(claim.stored());
              }
              if (result == EditCheck.Result.UNREADABLE) {
                unread.add(claim.task());
              }
            });
    for (Task task : unread) {
      if (requireNonNull(candidates.get(task)).isEmpty()) {
        candidates.remove(task);
        task.set(Step.Progress.WAITING, Note.Kind.COPY_UNREADABLE.of(target(task).mailbox()));
      }
    }
  }

  /** Gmail may answer an APPEND with the message that it has already. */
  static boolean isOriginal(Found found, Entry entry) {
    MessageSnapshot original = entry.message();
    return found.message().ref().equals(original.ref())
        || (Identity.fromServer(original.identity())
            && found.message().identity().equals(original.identity()));
  }

  private static List<Step> twinsPlacements(Task task, List<Entry> alike) {
    Entry ours = task.entry();
    return alike.stream()
        .filter(other -> expireTogether(ours, other) || MessageHistory.twins(other, ours))
        .flatMap(other -> other.steps().stream())
        .filter(
            step ->
                step.done()
                    && step.operation() instanceof Operation.Placing placing
                    && placing.to().mailbox().equals(target(task).mailbox()))
        .sorted(Comparator.comparingLong(DoubtResolver::lowestUid).reversed())
        .toList();
  }

  /** Copies of one message in several folders go to the same trash, where they are twins. */
  private static boolean expireTogether(Entry one, Entry other) {
    return one.decision().kind() == Decision.Kind.TIMER
        && other.decision().kind() == Decision.Kind.TIMER
        && one.run().equals(other.run())
        && !one.message().ref().equals(other.message().ref());
  }

  private static long lowestUid(Step placed) {
    return placed.placedUid() > 0
        ? placed.placedUid()
        : ((Operation.Placing) placed.operation()).to().uidNext();
  }

  /**
   * Gives each lookalike to one task, and returns the tasks that have both a source and a lookalike
   * whose content must be compared: moves, and copies of another size.
   */
  private Map<Task, List<Found>> settle(
      Map<Task, List<Found>> candidates, Map<Task, Optional<Found>> origins, List<Task> notFound) {
    Set<Long> taken = new HashSet<>();
    Map<Task, List<Found>> onBothSides = new LinkedHashMap<>();
    // Among twins, those whose source has left have the first claim.
    List<Task> tasks = new ArrayList<>(candidates.keySet());
    tasks.sort(
        Comparator.comparing(task -> stillThere(origins.getOrDefault(task, Optional.empty()))));
    for (Task task : tasks) {
      Optional<Found> origin = origins.getOrDefault(task, Optional.empty());
      List<Found> free =
          requireNonNull(candidates.get(task)).stream()
              .filter(each -> !taken.contains(each.uid()))
              .toList();
      boolean toRemove =
          origin.isPresent()
              && (stillThere(origin) || connection.session().can(MailReader.Ability.UIDPLUS));
      if (free.isEmpty()) {
        notFound.add(task);
      } else if ((task.operation() instanceof Operation.Move && toRemove)
          || (stillThere(origin)
              && !free.get(0).message().identity().equals(task.entry().message().identity()))) {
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
      MessageLocator destination,
      Map<Task, List<Found>> moves,
      Map<Task, Optional<Found>> origins,
      List<Task> halfMoved,
      List<Task> notFound) {
    if (moves.isEmpty()) {
      return;
    }
    Map<Long, String> there =
        destination.digests(
            moves.values().stream().flatMap(List::stream).filter(each -> !each.deleted()).toList());
    Set<Long> read = Set.copyOf(there.keySet());
    StepTracker.group(moves.keySet(), task -> SourceCheck.ref(task).mailbox())
        .forEach(
            (folder, tasks) -> {
              List<Task> valid = sources.open(folder, tasks);
              Map<Long, String> here =
                  new MessageLocator(connection, folder, connection.open(folder))
                      .digests(
                          valid.stream()
                              .map(task -> requireNonNull(origins.get(task)).orElseThrow())
                              .toList());
              for (Task task : valid) {
                String content = here.get(SourceCheck.ref(task).uid());
                Optional<Found> copy =
                    requireNonNull(moves.get(task)).stream()
                        .filter(each -> content != null && content.equals(there.get(each.uid())))
                        .findFirst();
                boolean unread =
                    requireNonNull(moves.get(task)).stream()
                        .anyMatch(each -> !each.deleted() && !read.contains(each.uid()));
                if (content == null || (copy.isEmpty() && unread)) {
                  task.set(Step.Progress.WAITING, Note.Kind.NOT_COMPARABLE.of());
                } else if (copy.isPresent()) {
                  there.remove(copy.get().uid());
                  task.set(task.step().placed(copy.get().uid()));
                  if (task.operation() instanceof Operation.Move) {
                    task.set(Step.Progress.PLANNED, Note.NONE);
                    halfMoved.add(task);
                  }
                } else {
                  notFound.add(task);
                }
              }
            });
  }

  private static boolean stillThere(Optional<Found> origin) {
    return origin.isPresent() && !origin.get().deleted();
  }
}
