package org.sievewatch.agent.filter.execute;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailSession;

/** Makes sure that a step's UID still names its message. */
final class SourceCheck {
  private final FolderSession<MailSession> connection;

  SourceCheck(FolderSession<MailSession> connection) {
    this.connection = connection;
  }

  /** The message that an operation acts on, or of which it stores an edited version. */
  static MessageRef ref(Task task) {
    Operation operation = task.operation();
    return switch (operation.kind()) {
      case MOVE -> ((Operation.Move) operation).from();
      case COPY -> ((Operation.Copy) operation).from();
      case FLAG -> ((Operation.Flag) operation).at();
      case DELETE -> ((Operation.Delete) operation).at();
      case DROP_COPY -> ((Operation.DropCopy) operation).at();
      case COPY_TO_ACCOUNT -> ((Operation.CopyToAccount) operation).from();
      case APPEND -> task.entry().message().ref();
      case FLAG_PLACED, SEND, PIPE, POST, SAVE, DROP_FROM_ACCOUNT, REMEMBER, SET_TIMER, END_TIMER ->
          throw new IllegalArgumentException(operation.kind() + " names no UID");
    };
  }

  /** The tasks' UIDs, which must be ascending, once each. */
  static List<Long> uids(List<Task> tasks) {
    Set<Long> uids = new LinkedHashSet<>();
    tasks.forEach(task -> uids.add(ref(task).uid()));
    return List.copyOf(uids);
  }

  /** The tasks whose message is there, as far as a look at the suspects shows. */
  List<Task> present(List<Task> tasks, Consumer<Task> gone) {
    List<Task> present = new ArrayList<>(tasks);
    present.removeIf(Task::suspect);
    confirm(tasks.stream().filter(Task::suspect).toList())
        .forEach(
            (task, found) -> {
              if (found.isPresent()) {
                present.add(task);
              } else {
                gone.accept(task);
              }
            });
    return present;
  }

  /**
   * Opens a folder for work, and returns the tasks whose UIDs hold in it. The others wait for a
   * closer look.
   */
  List<Task> open(String folder, List<Task> tasks) {
    FolderState state = connection.open(folder);
    List<Task> valid = new ArrayList<>(tasks.size());
    for (Task task : tasks) {
      if (!state.reply().ok()) {
        task.set(
            Step.Progress.WAITING,
            Note.Kind.FOLDER_UNOPENED.of(folder).because(StepTracker.said(state.reply())));
      } else if (state.uidValidity() != ref(task).uidValidity()) {
        task.set(Step.Progress.WAITING, Note.Kind.RENUMBERED.of(folder));
      } else {
        valid.add(task);
      }
    }
    return valid;
  }

  /**
   * Looks for each task's message. One that is gone maps to empty. A task is left out, with its
   * progress set, if the server cannot tell.
   */
  Map<Task, Optional<Found>> confirm(List<Task> tasks) {
    Map<Task, Optional<Found>> confirmed = new LinkedHashMap<>();
    StepTracker.group(tasks, task -> ref(task).mailbox())
        .forEach((folder, here) -> confirm(folder, here, confirmed));
    return confirmed;
  }

  private void confirm(String folder, List<Task> tasks, Map<Task, Optional<Found>> confirmed) {
    MessageLocator locator =
        new MessageLocator(connection, folder, connection.reopen(folder).get());
    FolderState state = locator.state();
    if (!state.reply().ok()) {
      boolean gone = connection.gone(folder);
      tasks.forEach(
          task ->
              task.set(
                  gone ? Step.Progress.FAILED : Step.Progress.WAITING,
                  gone
                      ? Note.Kind.FOLDER_GONE.of(folder)
                      : Note.Kind.FOLDER_UNOPENED
                          .of(folder)
                          .because(StepTracker.said(state.reply()))));
      return;
    }
    List<Long> uids = tasks.stream().map(task -> ref(task).uid()).distinct().sorted().toList();
    Map<Long, Found> read = locator.at(uids);
    Set<Long> unreadable =
        connection.existing(uids.stream().filter(uid -> !read.containsKey(uid)).toList());
    List<Task> renumbered = new ArrayList<>();
    for (Task task : tasks) {
      MessageRef ref = ref(task);
      Found found = read.get(ref.uid());
      if (MessageLocator.renumbered(state, ref.uidValidity(), ref.uid() + 1)
          || (found != null
              && !found.message().identity().equals(task.entry().message().identity()))) {
        renumbered.add(task);
      } else if (unreadable.contains(ref.uid())) {
        task.set(Step.Progress.WAITING, Note.Kind.UNREADABLE.of());
      } else {
        confirmed.put(task, Optional.ofNullable(found));
      }
    }
    findAgain(locator, renumbered, confirmed);
  }

  private static void findAgain(
      MessageLocator locator, List<Task> tasks, Map<Task, Optional<Found>> confirmed) {
    List<List<Task>> messages = List.copyOf(StepTracker.group(tasks, SourceCheck::ref).values());
    Map<Integer, Found> located =
        locator.locate(
            messages.stream()
                .map(
                    same ->
                        MessageLocator.Wanted.at(ref(same.get(0)), same.get(0).entry().message())
                            .anywhere())
                .toList());
    for (int index = 0; index < messages.size(); index++) {
      Found found = located.get(index);
      for (Task task : messages.get(index)) {
        boolean markedAlready =
            found != null && found.deleted() && found.message().ref().equals(ref(task));
        if (found != null && task.operation() instanceof Operation.Delete && !markedAlready) {
          task.set(Step.Progress.FAILED, Note.Kind.RENUMBERED_NO_DELETE.of());
          continue;
        }
        if (found != null && !markedAlready) {
          task.set(task.step().doing(at(task.operation(), found.message().ref())));
        }
        confirmed.put(task, Optional.ofNullable(found));
      }
    }
  }

  private static Operation at(Operation operation, MessageRef ref) {
    return switch (operation.kind()) {
      case MOVE -> new Operation.Move(ref, ((Operation.Move) operation).to());
      case COPY -> new Operation.Copy(ref, ((Operation.Copy) operation).to());
      case FLAG -> {
        Operation.Flag flag = (Operation.Flag) operation;
        yield new Operation.Flag(ref, flag.add(), flag.remove());
      }
      case DROP_COPY -> new Operation.DropCopy(ref, ((Operation.DropCopy) operation).keeper());
      case COPY_TO_ACCOUNT -> ((Operation.CopyToAccount) operation).takenFrom(ref);
      case APPEND -> operation;
      case DELETE,
          FLAG_PLACED,
          SEND,
          PIPE,
          POST,
          SAVE,
          DROP_FROM_ACCOUNT,
          REMEMBER,
          SET_TIMER,
          END_TIMER ->
          throw new IllegalArgumentException(operation.kind() + " cannot follow its message");
    };
  }
}
