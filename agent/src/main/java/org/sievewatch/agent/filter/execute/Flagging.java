package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.sievewatch.agent.filter.execute.RepeatableCommands.RepeatableCommand;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.config.Account;

/** Changes flags, on a message that stays or on one that was just placed. */
final class Flagging {
  private record Change(List<String> add, List<String> remove) {
    boolean madeOn(Found found) {
      List<String> flags = found.message().flags();
      return add.stream().allMatch(flag -> Identity.has(flags, flag))
          && remove.stream().noneMatch(flag -> Identity.has(flags, flag));
    }
  }

  private final FolderSession<MailSession> connection;
  private final StepTracker tracker;
  private final SourceCheck sources;

  Flagging(FolderSession<MailSession> connection, StepTracker tracker, SourceCheck sources) {
    this.connection = connection;
    this.tracker = tracker;
    this.sources = sources;
  }

  /** The flags that a folder keeps (RFC 3501 §7.1). Exchange answers any other with BAD. */
  static List<String> allowed(List<String> flags, FolderState folder, Account account) {
    Set<String> permanent = folder.permanentFlags();
    return flags.stream()
        .filter(
            flag -> {
              boolean keyword = !flag.startsWith("\\");
              if (permanent == null) {
                return !keyword || account.quirks().keywords();
              }
              return permanent.contains(flag.toLowerCase(Locale.ROOT))
                  || (keyword && permanent.contains("\\*") && account.quirks().keywords());
            })
        .toList();
  }

  /**
   * The flags that were planned for a copy, with what the user has changed on its original since.
   */
  static List<String> withChanges(List<String> planned, List<String> before, List<String> now) {
    List<String> flags = new ArrayList<>(planned);
    flags.removeIf(flag -> Identity.has(before, flag) && !Identity.has(now, flag));
    now.stream()
        .filter(flag -> !Identity.has(before, flag) && !Identity.has(flags, flag))
        .forEach(flags::add);
    return flags;
  }

  /** The folder as one that takes only the keywords that it lists. */
  static FolderState withoutNewKeywords(FolderState folder) {
    Set<String> listed =
        new HashSet<>(Set.of("\\answered", "\\flagged", "\\deleted", "\\seen", "\\draft"));
    if (folder.permanentFlags() != null) {
      listed = new HashSet<>(folder.permanentFlags());
      listed.remove("\\*");
    }
    return new FolderState(
        folder.reply(), folder.uidValidity(), folder.uidNext(), listed, folder.mailboxId());
  }

  void flagSources(List<Task> tasks) {
    List<Task> present = sources.present(tasks, Task::vanished);
    tracker.announce(present);
    StepTracker.group(present, task -> SourceCheck.ref(task).mailbox())
        .forEach(
            (folder, here) ->
                store(folder, sources.open(folder, here), task -> SourceCheck.ref(task).uid()));
  }

  void flagPlaced(List<Task> tasks) {
    tracker.announce(tasks);
    StepTracker.group(tasks, task -> placed(task).since().mailbox()).forEach(this::flagPlaced);
  }

  private void flagPlaced(String folder, List<Task> tasks) {
    FolderState state = connection.reopen(folder).get();
    if (!state.reply().ok()) {
      boolean gone = connection.gone(folder);
      tasks.forEach(gone ? Task::vanished : task -> task.refused(state.reply()));
      return;
    }
    // A message that had the label before keeps its old UID.
    boolean labels = connection.session().can(MailReader.Ability.LABELS);
    List<Wanted> wanted =
        tasks.stream().map(task -> labels ? placed(task).anywhere() : placed(task)).toList();
    MessageLocator locator = new MessageLocator(connection, folder, state);
    // A lookalike that has the flags already is the copy of a twin from an earlier batch.
    Map<Integer, Found> located =
        locator.locate(wanted, (index, found) -> change(tasks.get(index)).madeOn(found));
    Map<Task, Long> uids = new LinkedHashMap<>();
    for (int index = 0; index < tasks.size(); index++) {
      Found found = located.get(index);
      if (found == null && locator.mayHide(wanted.get(index))) {
        tasks.get(index).set(Step.Progress.WAITING, Note.Kind.UNREADABLE.of());
      } else if (found == null) {
        tasks.get(index).vanished();
      } else {
        uids.put(tasks.get(index), found.uid());
      }
    }
    store(folder, List.copyOf(uids.keySet()), task -> requireNonNull(uids.get(task)));
  }

  private void store(String folder, List<Task> tasks, Function<Task, Long> uid) {
    if (tasks.isEmpty()) {
      return;
    }
    List<Task> refused = store(folder, connection.open(folder), tasks, uid, false);
    // Cyrus shows \* and still takes only 100 keywords in a folder. It then refuses the whole
    // STORE.
    if (!refused.isEmpty()) {
      FolderState before = connection.open(folder);
      FolderState now = connection.reopen(folder).get();
      if (now.reply().ok() && now.uidValidity() == before.uidValidity()) {
        store(folder, withoutNewKeywords(now), refused, uid, true);
      }
    }
  }

  /** Returns the tasks that were refused because the folder takes no more keywords. */
  private List<Task> store(
      String folder, FolderState state, List<Task> tasks, Function<Task, Long> uid, boolean full) {
    List<Task> tooMany = new ArrayList<>();
    MailSession session = connection.changing();
    List<RepeatableCommand> commands = new ArrayList<>();
    StepTracker.group(tasks, Flagging::change)
        .forEach(
            (change, same) -> {
              List<String> add = allowed(change.add(), state, connection.account());
              List<String> remove =
                  full ? allowed(change.remove(), state, connection.account()) : change.remove();
              commands.add(
                  RepeatableCommand.of(
                      same,
                      uid,
                      uids ->
                          RepeatableCommands.both(
                              add.isEmpty() ? () -> Reply.OK : session.store(uids, true, add),
                              remove.isEmpty()
                                  ? () -> Reply.OK
                                  : session.store(uids, false, remove))));
            });
    RepeatableCommands.run(
        connection,
        commands,
        Task::vanished,
        (task, reply) -> {
          Change change = change(task);
          List<String> leftOut = new ArrayList<>(change.add());
          leftOut.removeAll(allowed(change.add(), state, connection.account()));
          if (!reply.ok()) {
            task.refused(reply);
            if (reply.code().equals(Reply.TOO_MANY_KEYWORDS)) {
              tooMany.add(task);
            }
          } else if (leftOut.isEmpty()) {
            task.done();
          } else {
            boolean nothing = leftOut.size() == change.add().size() && change.remove().isEmpty();
            task.set(
                nothing ? Step.Progress.SKIPPED : Step.Progress.DONE,
                Note.Kind.FLAGS_NOT_KEPT.of(folder, String.join(" ", leftOut)));
          }
        });
    return tooMany;
  }

  private static Wanted placed(Task task) {
    return Wanted.placedBy(
        task.entry(), task.entry().steps().get(((Operation.FlagPlaced) task.operation()).step()));
  }

  private static Change change(Task task) {
    if (task.operation() instanceof Operation.Flag flag) {
      return new Change(flag.add(), flag.remove());
    }
    Operation.FlagPlaced flag = (Operation.FlagPlaced) task.operation();
    return new Change(flag.add(), flag.remove());
  }
}
