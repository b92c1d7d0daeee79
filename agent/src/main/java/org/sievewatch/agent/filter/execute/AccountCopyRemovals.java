package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Reply;

/**
 * Takes back the copies that were stored in other accounts, wherever those accounts have filed
 * them.
 */
final class AccountCopyRemovals {
  private final Executor.Resources resources;
  private final StepTracker tracker;
  private final Removals removals;

  AccountCopyRemovals(Executor.Resources resources, StepTracker tracker, Removals removals) {
    this.resources = resources;
    this.tracker = tracker;
    this.removals = removals;
  }

  void drop(List<Task> tasks) {
    StepTracker.group(tasks, task -> dropOf(task).account())
        .forEach(
            (name, all) ->
                resources.exits().accounts().visit(name, all, visit -> drop(all, visit)));
  }

  private void drop(List<Task> tasks, OtherAccounts.Visit visit) {
    Set<MessageRef> unread = new HashSet<>();
    Map<MessageRef, String> keepers =
        removals.digests(tasks.stream().map(task -> dropOf(task).keeper()).toList(), false, unread);
    Map<String, List<Entry>> filed =
        visit
            .journal()
            .known(tasks.stream().map(task -> dropOf(task).identity()).distinct().toList());
    Map<Task, Wanted> wanted = new LinkedHashMap<>();
    for (Task task : tasks) {
      MessageRef keeper = dropOf(task).keeper();
      if (keepers.containsKey(keeper)) {
        wanted.put(task, lastPlace(firstPlace(dropOf(task)), filed));
      } else if (unread.contains(keeper)) {
        task.set(Step.Progress.WAITING, Note.Kind.COPIES_UNREADABLE.of());
      } else {
        task.set(Step.Progress.SKIPPED, Note.Kind.NO_EQUAL_COPY.of());
      }
    }
    visit.there(
        there ->
            StepTracker.group(
                    wanted.keySet(), task -> requireNonNull(wanted.get(task)).since().mailbox())
                .forEach((folder, here) -> drop(there, folder, here, wanted, keepers)));
  }

  private static Wanted firstPlace(Operation.DropFromAccount drop) {
    return new Wanted(drop.identity(), drop.received(), drop.since(), drop.uid());
  }

  /**
   * Follows the moves that the other account has made of a copy. {@code filed} is from its journal.
   */
  static Wanted lastPlace(Wanted first, Map<String, List<Entry>> filed) {
    Wanted place = first;
    for (Entry entry : filed.getOrDefault(first.key(), List.of())) {
      for (Step step : entry.steps()) {
        if (step.done()
            && step.operation() instanceof Operation.Move move
            && move.from().mailbox().equals(place.since().mailbox())
            && (move.from().uid() == place.hint() || place.hint() == 0)) {
          place = Wanted.placedBy(entry, step);
        }
      }
    }
    return place;
  }

  private void drop(
      FolderSession<MailSession> there,
      String folder,
      List<Task> tasks,
      Map<Task, Wanted> wanted,
      Map<MessageRef, String> keepers) {
    MessageLocator locator = new MessageLocator(there, folder, there.reopen(folder).get());
    boolean closed = !locator.state().reply().ok() && !there.gone(folder);
    Map<Integer, Found> found = locator.locate(tasks.stream().map(wanted::get).toList());
    Map<Long, String> contents = locator.digests(found.values());
    // At Gmail an expunge takes only a label away.
    boolean labels = there.session().can(MailReader.Ability.LABELS);
    Map<Task, Long> equal = new LinkedHashMap<>();
    Map<Task, Long> toTrash = new LinkedHashMap<>();
    for (int index = 0; index < tasks.size(); index++) {
      Task task = tasks.get(index);
      Found copy = found.get(index);
      if (copy == null
          ? closed || locator.mayHide(requireNonNull(wanted.get(task)))
          : !contents.containsKey(copy.uid())) {
        task.set(Step.Progress.WAITING, Note.Kind.COPIES_UNREADABLE.of());
      } else if (copy == null) {
        task.set(Step.Progress.SKIPPED, Note.Kind.COPY_GONE.of(folder));
      } else if (!labels
          && requireNonNull(contents.get(copy.uid())).equals(keepers.get(dropOf(task).keeper()))) {
        equal.put(task, copy.uid());
      } else {
        toTrash.put(task, copy.uid());
      }
    }
    change(equal, Note.NONE, uids -> remove(there.changing(), uids));
    String trash = there.names().trash();
    change(
        toTrash,
        Note.Kind.COPY_IN_TRASH.of(),
        uids -> folder.equals(trash) ? Reply.OK : moveToTrash(there, uids, trash));
  }

  private void change(Map<Task, Long> copies, Note note, Function<List<Long>, Reply> command) {
    if (!copies.isEmpty()) {
      tracker.announce(List.copyOf(copies.keySet()));
      Reply reply = command.apply(copies.values().stream().sorted().toList());
      for (Task task : copies.keySet()) {
        if (reply.ok()) {
          task.set(Step.Progress.DONE, note);
        } else {
          task.refused(reply);
        }
      }
    }
  }

  private static Reply moveToTrash(
      FolderSession<MailSession> there, List<Long> uids, String trash) {
    MailSession session = there.changing();
    if (!there.names().exists(trash)) {
      session.create(trash).get();
      there.foldersChanged();
    }
    if (session.can(MailReader.Ability.MOVE)) {
      return session.move(uids, trash).get();
    }
    Reply copied = session.copy(uids, trash).get();
    return copied.ok() ? remove(session, uids) : copied;
  }

  private static Reply remove(MailSession session, List<Long> uids) {
    return Removals.remove(session, uids, session.can(MailReader.Ability.UIDPLUS)).get();
  }

  private static Operation.DropFromAccount dropOf(Task task) {
    return (Operation.DropFromAccount) task.operation();
  }
}
