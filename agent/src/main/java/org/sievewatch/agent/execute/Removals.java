package org.sievewatch.agent.execute;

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
import org.sievewatch.agent.execute.Amendments.Amendment;
import org.sievewatch.agent.execute.Finder.Found;
import org.sievewatch.agent.execute.Ledger.Task;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Operation;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.agent.ports.Spot;
import org.sievewatch.agent.ports.Step;

/**
 * The only place that deletes. It names each UID, and without UIDPLUS it stops at {@code \Deleted}:
 * a plain EXPUNGE would destroy what the user has marked.
 */
final class Removals {
  private final Connection connection;
  private final Ledger ledger;
  private final Sources sources;

  Removals(Connection connection, Ledger ledger, Sources sources) {
    this.connection = connection;
    this.ledger = ledger;
    this.sources = sources;
  }

  /** Carries out {@code discard}. */
  void delete(List<Task> tasks) {
    removeSources(sources.present(tasks, Task::done));
  }

  /** Removes spare copies, each only if its content equals that of a message that stays. */
  void dropCopies(List<Task> tasks) {
    List<Task> present = sources.present(tasks, Task::done);
    Set<Spot> going = present.stream().map(Sources::spot).collect(Collectors.toSet());
    Set<Spot> unread = new HashSet<>();
    Map<Spot, String> spare = digests(going, true, unread);
    List<Spot> keepers =
        present.stream().map(Removals::keeper).filter(keeper -> !going.contains(keeper)).toList();
    // Any keeper will do: among lookalikes, nothing but the content tells whose copy is whose.
    Set<String> staying = new HashSet<>(digests(keepers, false, unread).values());
    List<Task> equal = new ArrayList<>();
    for (Task task : present) {
      if (staying.contains(spare.get(Sources.spot(task)))) {
        equal.add(task);
      } else if (unread.contains(Sources.spot(task)) || unread.contains(keeper(task))) {
        task.set(Step.Progress.WAITING, "the copies could not be read, to compare them");
      } else {
        task.set(Step.Progress.SKIPPED, "no copy with the same content would stay");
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
    ledger.announce(tasks);
    Ledger.group(tasks, task -> Sources.spot(task).mailbox())
        .forEach((folder, here) -> remove(sources.open(folder, here)));
  }

  private void remove(List<Task> tasks) {
    MailSession session = connection.changing();
    boolean safe = session.can(MailSession.Ability.UIDPLUS);
    List<Amendment> amendments = new ArrayList<>();
    Ledger.group(
            tasks,
            task ->
                safe && !(task.operation() instanceof Operation.Delete delete && !delete.expunge()))
        .forEach(
            (expunge, same) ->
                amendments.add(
                    Amendment.of(
                        same,
                        task -> Sources.spot(task).uid(),
                        uids -> {
                          Pending<Reply> marked = session.store(uids, true, List.of("\\Deleted"));
                          return expunge ? Amendments.both(marked, session.expunge(uids)) : marked;
                        })));
    Amendments.run(
        connection,
        amendments,
        Task::done,
        (task, reply) -> {
          if (reply.ok()) {
            boolean onlyMarked =
                !safe && task.operation() instanceof Operation.Delete delete && delete.expunge();
            task.set(
                Step.Progress.DONE,
                onlyMarked ? "only marked \\Deleted: the server lacks UIDPLUS" : "");
          } else {
            task.refused(reply);
            if (task.operation() instanceof Operation.Move) {
              task.set(
                  task.step().progress(),
                  "it was copied, but the original cannot be removed; " + Ledger.words(reply));
            }
          }
        });
  }

  /**
   * The content of those that can be read; those that are there and cannot are added to {@code
   * unread}. A message that is marked {@code \Deleted} counts only as one that goes.
   */
  private Map<Spot, String> digests(
      Collection<Spot> spots, boolean evenIfDeleted, Set<Spot> unread) {
    Map<Spot, String> digests = new HashMap<>();
    Ledger.group(spots, Spot::mailbox)
        .forEach(
            (folder, here) -> {
              Finder finder = Finder.in(connection, folder);
              if (!finder.state().reply().ok()) {
                unread.addAll(connection.gone(folder) ? List.of() : here);
                return;
              }
              LongFunction<Spot> spot = uid -> new Spot(folder, finder.state().uidValidity(), uid);
              Set<Long> left =
                  here.stream().map(Spot::uid).collect(Collectors.toCollection(TreeSet::new));
              List<Found> found = new ArrayList<>();
              for (Found each : finder.at(left).values()) {
                if (evenIfDeleted || !each.deleted()) {
                  found.add(each);
                } else {
                  left.remove(each.uid());
                }
              }
              Map<Long, String> read = finder.digests(found);
              read.forEach((uid, digest) -> digests.put(spot.apply(uid), digest));
              left.removeAll(read.keySet());
              connection.existing(List.copyOf(left)).forEach(uid -> unread.add(spot.apply(uid)));
            });
    return digests;
  }

  private static Spot keeper(Task task) {
    return ((Operation.DropCopy) task.operation()).keeper();
  }
}
