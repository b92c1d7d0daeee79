package org.sievewatch.agent.filter.execute;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import org.sievewatch.agent.filter.execute.RepeatableCommands.RepeatableCommand;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/**
 * The only place that deletes. It names each UID, and without UIDPLUS it stops at {@code \Deleted}:
 * a plain EXPUNGE would destroy what the user has marked.
 */
final class Removals {
  private final FolderSession<MailSession> connection;
  private final StepTracker tracker;
  private final SourceCheck sources;

  Removals(FolderSession<MailSession> connection, StepTracker tracker, SourceCheck sources) {
    this.connection = connection;
    this.tracker = tracker;
    this.sources = sources;
  }

  /** Carries out {@code discard}. */
  void delete(List<Task> tasks) {
    removeSources(sources.present(tasks, Task::done));
  }

  /** Removes spare copies, each only if its content equals that of a message that stays. */
  void dropCopies(List<Task> tasks) {
    List<Task> present = sources.present(tasks, Task::done);
    Set<MessageRef> going = present.stream().map(SourceCheck::ref).collect(Collectors.toSet());
    Set<MessageRef> unread = new HashSet<>();
    Map<MessageRef, String> spare = digests(going, true, unread);
    List<MessageRef> keepers =
        present.stream().map(Removals::keeper).filter(keeper -> !going.contains(keeper)).toList();
    // Any keeper will do: among lookalikes, nothing but the content tells whose copy is whose.
    Set<String> staying = new HashSet<>(digests(keepers, false, unread).values());
    List<Task> equal = new ArrayList<>();
    for (Task task : present) {
      if (staying.contains(spare.get(SourceCheck.ref(task)))) {
        equal.add(task);
      } else if (unread.contains(SourceCheck.ref(task)) || unread.contains(keeper(task))) {
        task.set(Step.Progress.WAITING, Note.Kind.COPIES_UNREADABLE.of());
      } else {
        task.set(Step.Progress.SKIPPED, Note.Kind.NO_EQUAL_COPY.of());
      }
    }
    removeSources(equal);
  }

  /**
   * Removes the messages that these tasks act on. The caller answers for it that nothing is lost.
   */
  void removeSources(List<Task> tasks) {
    if (tasks.isEmpty()) {
      return;
    }
    tracker.announce(tasks);
    StepTracker.group(tasks, task -> SourceCheck.ref(task).mailbox())
        .forEach((folder, here) -> remove(sources.open(folder, here)));
  }

  private void remove(List<Task> tasks) {
    MailSession session = connection.changing();
    boolean safe = session.can(MailReader.Ability.UIDPLUS);
    List<RepeatableCommand> commands = new ArrayList<>();
    StepTracker.group(
            tasks,
            task ->
                safe && !(task.operation() instanceof Operation.Delete delete && !delete.expunge()))
        .forEach(
            (expunge, same) ->
                commands.add(
                    RepeatableCommand.of(
                        same,
                        task -> SourceCheck.ref(task).uid(),
                        uids -> remove(session, uids, expunge))));
    RepeatableCommands.run(
        connection,
        commands,
        Task::done,
        (task, reply) -> {
          if (reply.ok()) {
            boolean onlyMarked =
                !safe && task.operation() instanceof Operation.Delete delete && delete.expunge();
            task.set(Step.Progress.DONE, onlyMarked ? Note.Kind.ONLY_MARKED.of() : Note.NONE);
          } else {
            task.refused(reply);
            if (task.operation() instanceof Operation.Move) {
              task.set(
                  task.step().progress(),
                  Note.Kind.ORIGINAL_NOT_REMOVED.of().because(StepTracker.said(reply)));
            }
          }
        });
  }

  static Pending<Reply> remove(MailSession session, List<Long> uids, boolean expunge) {
    Pending<Reply> marked = session.store(uids, true, List.of("\\Deleted"));
    return expunge ? RepeatableCommands.both(marked, session.expunge(uids)) : marked;
  }

  /**
   * The content of those that can be read; those that are there and cannot are added to {@code
   * unread}. A message that is marked {@code \Deleted} counts only as one that goes.
   */
  Map<MessageRef, String> digests(
      Collection<MessageRef> refs, boolean evenIfDeleted, Set<MessageRef> unread) {
    Map<MessageRef, String> digests = new HashMap<>();
    StepTracker.group(refs, MessageRef::mailbox)
        .forEach(
            (folder, here) -> {
              MessageLocator locator = MessageLocator.in(connection, folder);
              if (!locator.state().reply().ok()) {
                unread.addAll(connection.gone(folder) ? List.of() : here);
                return;
              }
              LongFunction<MessageRef> ref =
                  uid -> new MessageRef(folder, locator.state().uidValidity(), uid);
              Set<Long> left =
                  here.stream().map(MessageRef::uid).collect(Collectors.toCollection(TreeSet::new));
              List<Found> found = new ArrayList<>();
              for (Found each : locator.at(left).values()) {
                if (evenIfDeleted || !each.deleted()) {
                  found.add(each);
                } else {
                  left.remove(each.uid());
                }
              }
              Map<Long, String> read = locator.digests(found);
              read.forEach((uid, digest) -> digests.put(ref.apply(uid), digest));
              left.removeAll(read.keySet());
              connection.existing(List.copyOf(left)).forEach(uid -> unread.add(ref.apply(uid)));
            });
    return digests;
  }

  private static MessageRef keeper(Task task) {
    return ((Operation.DropCopy) task.operation()).keeper();
  }
}
