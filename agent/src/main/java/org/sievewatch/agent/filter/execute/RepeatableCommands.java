package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/**
 * Runs a command that is safe to repeat on messages of the open folder, going on without those that
 * vanish.
 */
final class RepeatableCommands {
  /** The same command for several messages, by UID. */
  record RepeatableCommand(
      SortedMap<Long, List<Task>> tasks, Function<List<Long>, Pending<Reply>> command) {
    static RepeatableCommand of(
        List<Task> tasks, Function<Task, Long> uid, Function<List<Long>, Pending<Reply>> command) {
      return new RepeatableCommand(new TreeMap<>(StepTracker.group(tasks, uid)), command);
    }

    Pending<Reply> send() {
      return tasks.isEmpty() ? () -> Reply.OK : command.apply(List.copyOf(tasks.keySet()));
    }
  }

  private RepeatableCommands() {}

  /**
   * Pipelines the commands, and tells {@code answered} the reply for each task whose message did
   * not vanish.
   */
  static void run(
      FolderSession<MailSession> connection,
      List<RepeatableCommand> commands,
      Consumer<Task> vanished,
      BiConsumer<Task, Reply> answered) {
    List<Pending<Reply>> replies = commands.stream().map(RepeatableCommand::send).toList();
    for (int index = 0; index < commands.size(); index++) {
      RepeatableCommand command = commands.get(index);
      Reply first = replies.get(index).get();
      if (first.code().equals("EXPUNGEISSUED")) {
        List<Long> uids = List.copyOf(command.tasks().keySet());
        Set<Long> existing = connection.existing(uids);
        uids.stream()
            .filter(uid -> !existing.contains(uid))
            .forEach(uid -> requireNonNull(command.tasks().remove(uid)).forEach(vanished));
      }
      Reply reply =
          !first.ok() && first.code().equals("EXPUNGEISSUED") ? command.send().get() : first;
      command
          .tasks()
          .values()
          .forEach(tasks -> tasks.forEach(task -> answered.accept(task, reply)));
    }
  }

  /** The answer to two commands: a refusal wins. */
  static Pending<Reply> both(Pending<Reply> first, Pending<Reply> second) {
    return () -> first.get().ok() ? second.get() : first.get();
  }
}
