package org.sievewatch.agent.execute;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sievewatch.agent.execute.Ledger.Task;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/**
 * Runs a command that is safe to repeat on messages of the open folder, going on without those that
 * vanish.
 */
final class Amendments {
  /** The same command for several messages, by UID. */
  record Amendment(
      SortedMap<Long, List<Task>> tasks, Function<List<Long>, Pending<Reply>> command) {
    static Amendment of(
        List<Task> tasks, Function<Task, Long> uid, Function<List<Long>, Pending<Reply>> command) {
      return new Amendment(new TreeMap<>(Ledger.group(tasks, uid)), command);
    }

    Pending<Reply> send() {
      return tasks.isEmpty() ? () -> Reply.OK : command.apply(List.copyOf(tasks.keySet()));
    }
  }

  private Amendments() {}

  /**
   * Pipelines the commands, and tells {@code answered} the reply for each task whose message did
   * not vanish.
   */
  static void run(
      Connection connection,
      List<Amendment> amendments,
      Consumer<Task> vanished,
      BiConsumer<Task, Reply> answered) {
    List<Pending<Reply>> replies = amendments.stream().map(Amendment::send).toList();
    for (int index = 0; index < amendments.size(); index++) {
      Amendment amendment = amendments.get(index);
      Reply first = replies.get(index).get();
      if (first.code().equals("EXPUNGEISSUED")) {
        List<Long> uids = List.copyOf(amendment.tasks().keySet());
        Set<Long> existing = connection.existing(uids);
        uids.stream()
            .filter(uid -> !existing.contains(uid))
            .forEach(uid -> requireNonNull(amendment.tasks().remove(uid)).forEach(vanished));
      }
      Reply reply =
          !first.ok() && first.code().equals("EXPUNGEISSUED") ? amendment.send().get() : first;
      amendment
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
