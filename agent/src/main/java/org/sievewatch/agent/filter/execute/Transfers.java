package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/** Copies, moves and appends: one command for each destination, all in one round trip. */
final class Transfers {
  /**
   * A refused command is tried again in this many parts, so that one bad message holds no others
   * back for long.
   */
  private static final int PARTS = 64;

  private record Command(List<Task> tasks, Pending<Reply> reply) {}

  /**
   * An answer that leaves open what became of a task, which shared its command with {@code others}.
   */
  private record Unclear(Reply reply, boolean others) {}

  private final FolderSession<MailSession> connection;
  private final JournalReader journal;
  private final StepTracker tracker;
  private final SourceCheck sources;
  private final DoubtResolver doubtResolver;
  private final Removals removals;
  private final Set<String> created = new HashSet<>();
  private final Set<String> fullOfKeywords = new HashSet<>();
  private final Map<Task, List<String>> currentFlags = new HashMap<>();

  Transfers(
      FolderSession<MailSession> connection,
      JournalReader journal,
      StepTracker tracker,
      SourceCheck sources,
      DoubtResolver doubtResolver,
      Removals removals) {
    this.connection = connection;
    this.journal = journal;
    this.tracker = tracker;
    this.sources = sources;
    this.doubtResolver = doubtResolver;
    this.removals = removals;
  }

  /** Sends the commands, and returns the rest of the work: to read and act on their answers. */
  Runnable begin(List<Task> tasks) {
    List<Task> due = new ArrayList<>(tasks.size());
    List<Task> suspects = new ArrayList<>();
    tasks.forEach(task -> (task.suspect() ? suspects : due).add(task));
    for (Task task : withOriginals(doubtResolver.notCarriedOut(suspects))) {
      if (task.step().progress() == Step.Progress.PLANNED) {
        task.recheck(true); // The server may yet finish the command that it never answered.
      }
      due.add(task);
    }
    Pending<List<Task>> first = attempt(due, false);
    return () -> attempt(first.get(), true).get();
  }

  /**
   * An edit that has had to wait is stored only while its original is in its place, and with the
   * flags that the user has changed since.
   */
  private List<Task> withOriginals(List<Task> tasks) {
    Map<Task, Optional<Found>> originals =
        sources.confirm(tasks.stream().filter(EditCheck::isEdit).toList());
    List<Task> due = new ArrayList<>();
    for (Task task : tasks) {
      Found original = originals.getOrDefault(task, Optional.empty()).orElse(null);
      if (!EditCheck.isEdit(task)) {
        due.add(task);
      } else if (original != null && !original.deleted()) {
        currentFlags.put(
            task,
            Flagging.withChanges(
                flags(task), task.entry().message().flags(), original.message().flags()));
        due.add(task);
      } else if (originals.containsKey(task)) {
        task.vanished();
      }
    }
    return due;
  }

  /** Its answer is the tasks that are worth a second attempt at once. Ask for it once. */
  private Pending<List<Task>> attempt(List<Task> tasks, boolean second) {
    if (tasks.isEmpty()) {
      return List::of;
    }
    tracker.announce(tasks);
    List<Task> appends = new ArrayList<>();
    List<Task> others = new ArrayList<>(tasks.size());
    withFolders(tasks)
        .forEach(
            task -> (task.operation() instanceof Operation.Append ? appends : others).add(task));
    Map<Task, Unclear> unclear = new LinkedHashMap<>();
    List<Command> sent = new ArrayList<>();
    StepTracker.group(others, task -> SourceCheck.ref(task).mailbox())
        .forEach(
            (folder, here) -> {
              // The answers for one folder are read before the next is opened.
              readAnswers(sent, unclear);
              sent.clear();
              sent.addAll(send(sources.open(folder, here), second));
            });
    return () -> {
      readAnswers(sent, unclear);
      append(appends, unclear);
      return resolve(unclear);
    };
  }

  /** Finds out what became of the tasks with no clear answer, and returns those to try again. */
  private List<Task> resolve(Map<Task, Unclear> unclear) {
    List<Task> again = new ArrayList<>();
    // Among twins, what the server said it stored has the first claim to what is found.
    List<Task> doubtful = new ArrayList<>(unclear.keySet());
    doubtful.sort(Comparator.comparing(task -> !requireNonNull(unclear.get(task)).reply().ok()));
    for (Task task : doubtResolver.notCarriedOut(doubtful)) {
      Unclear answer = requireNonNull(unclear.get(task));
      Reply reply = answer.reply();
      boolean mayBeAnother =
          answer.others()
              && (reply.code().equals("TOOBIG")
                  || reply.status() != Reply.Status.REFUSED_PERMANENTLY);
      if (reply.ok() && task.operation() instanceof Operation.Append) {
        task.set(Step.Progress.FAILED, Note.Kind.APPEND_NOT_SHOWN.of());
      } else if (reply.ok()) {
        task.set(Step.Progress.WAITING, Note.Kind.LEFT_OUT_OF_REPLY.of());
      } else if (mayBeAnother) {
        task.set(Step.Progress.WAITING, StepTracker.said(reply));
      } else {
        task.refused(reply);
      }
      boolean curable =
          reply.ok()
              || Set.of("EXPUNGEISSUED", "TRYCREATE", "NONEXISTENT", Reply.TOO_MANY_KEYWORDS)
                  .contains(reply.code());
      if (task.step().open()
          && (curable || (mayBeAnother && (task.suspect() || !reply.code().equals("OVERQUOTA"))))) {
        again.add(task);
      }
    }
    return again;
  }

  /** Creates the destinations that are missing, and returns the tasks that have one. */
  private List<Task> withFolders(List<Task> tasks) {
    Map<String, List<Task>> byFolder =
        StepTracker.group(tasks, task -> DoubtResolver.target(task).mailbox());
    Map<String, Pending<Reply>> creating = new LinkedHashMap<>();
    byFolder.forEach(
        (folder, here) -> {
          // Even if a look has found it since: an interrupted try may have left it unsubscribed.
          boolean neverSeen =
              here.stream().anyMatch(task -> DoubtResolver.target(task).uidValidity() == 0);
          if (doubtResolver.takeMissing(folder) || (neverSeen && !created.contains(folder))) {
            created.add(folder);
            creating.put(folder, connection.changing().create(folder));
          }
        });
    if (creating.isEmpty()) {
      return tasks;
    }
    connection.foldersChanged();
    Set<String> refused =
        creating.keySet().stream()
            .filter(folder -> !requireNonNull(creating.get(folder)).get().ok())
            .collect(Collectors.toSet());
    // Another client may have made it meanwhile.
    connection
        .targets(refused)
        .forEach(
            (folder, target) -> {
              Reply reply = requireNonNull(creating.get(folder)).get();
              if (target.uidValidity() == 0) {
                for (Task task : requireNonNull(byFolder.remove(folder))) {
                  task.refused(reply);
                  task.set(
                      task.step().progress(),
                      Note.Kind.FOLDER_NOT_CREATED.of().because(StepTracker.said(reply)));
                }
              }
            });
    return byFolder.values().stream().flatMap(List::stream).toList();
  }

  /** Copies or moves out of the open folder. */
  private List<Command> send(List<Task> tasks, boolean inParts) {
    MailSession session = connection.changing();
    boolean atomic = !tasks.isEmpty() && isAtomicMove(tasks.get(0));
    List<Command> commands = new ArrayList<>();
    StepTracker.group(tasks, task -> DoubtResolver.target(task).mailbox())
        .forEach(
            (folder, all) -> {
              all.sort(Comparator.comparingLong(task -> SourceCheck.ref(task).uid()));
              int size = inParts ? (all.size() + PARTS - 1) / PARTS : all.size();
              for (int from = 0; from < all.size(); from += size) {
                List<Task> part = all.subList(from, Math.min(from + size, all.size()));
                List<Long> uids = SourceCheck.uids(part);
                commands.add(
                    new Command(
                        part, atomic ? session.move(uids, folder) : session.copy(uids, folder)));
              }
            });
    session.flush();
    return commands;
  }

  private boolean isAtomicMove(Task task) {
    return task.operation() instanceof Operation.Move
        && connection.session().can(MailReader.Ability.MOVE);
  }

  private void readAnswers(List<Command> commands, Map<Task, Unclear> unclear) {
    MailReader session = connection.session();
    List<Task> halfMoved = new ArrayList<>();
    for (Command command : commands) {
      Reply reply = command.reply().get();
      for (Task task : command.tasks()) {
        boolean atomic = isAtomicMove(task);
        Long placed = reply.placed().get(SourceCheck.ref(task).uid());
        // An OK says nothing of a UID that COPYUID leaves out.
        boolean leftOut =
            placed == null
                && (!reply.placed().isEmpty()
                    || (atomic && session.can(MailReader.Ability.UIDPLUS)));
        if (!reply.ok() || leftOut) {
          unclear.put(task, new Unclear(reply, command.tasks().size() > 1));
          continue;
        }
        task.set(numbered(task.step(), reply).placed(placed == null ? 0 : placed));
        if (task.operation() instanceof Operation.Move && !atomic) {
          task.set(Step.Progress.PLANNED, Note.NONE);
          halfMoved.add(task);
        }
      }
    }
    removals.removeSources(halfMoved);
  }

  /** A folder that was created for this step had no UIDVALIDITY when the step was planned. */
  private static Step numbered(Step step, Reply reply) {
    Operation.Placing placing = (Operation.Placing) step.operation();
    return placing.to().uidValidity() != 0 || reply.uidValidity() == 0
        ? step
        : step.doing(
            placing.into(
                new Target(placing.to().mailbox(), reply.uidValidity(), 1, placing.to().isNew())));
  }

  private void append(List<Task> tasks, Map<Task, Unclear> unclear) {
    Map<Task, Pending<Reply>> replies = new LinkedHashMap<>();
    StepTracker.group(tasks, task -> DoubtResolver.target(task).mailbox())
        .forEach(
            (folder, here) -> {
              // Only SELECT tells which flags a folder takes.
              boolean flagged = here.stream().anyMatch(task -> !flags(task).isEmpty());
              FolderState state = flagged ? connection.open(folder) : null;
              if (state != null && fullOfKeywords.contains(folder)) {
                state = Flagging.withoutNewKeywords(connection.reopen(folder).get());
              }
              for (Task task : here) {
                Operation.Append append = (Operation.Append) task.operation();
                List<String> flags =
                    state == null
                        ? List.of()
                        : Flagging.allowed(flags(task), state, connection.account());
                replies.put(
                    task,
                    connection
                        .changing()
                        .append(
                            folder, flags, append.received(), journal.payload(append.payload())));
              }
            });
    List<Task> toVerify = new ArrayList<>();
    replies.forEach(
        (task, pending) -> {
          Reply reply = pending.get();
          if (reply.code().equals(Reply.TOO_MANY_KEYWORDS)) {
            fullOfKeywords.add(DoubtResolver.target(task).mailbox());
          }
          if (reply.ok() && !((Operation.Append) task.operation()).edited()) {
            task.set(task.step().placed(reply.placed().getOrDefault(0L, 0L)));
          } else {
            unclear.put(task, new Unclear(reply, false));
            if (reply.ok() && reply.placed().containsKey(0L)) {
              toVerify.add(task);
            }
          }
        });
    StepTracker.group(toVerify, task -> DoubtResolver.target(task).mailbox())
        .forEach((folder, here) -> verify(folder, here, unclear));
  }

  private List<String> flags(Task task) {
    return currentFlags.getOrDefault(task, ((Operation.Append) task.operation()).flags());
  }

  /** An original may go only once the edited text is there as a message of its own. */
  private void verify(String folder, List<Task> tasks, Map<Task, Unclear> unclear) {
    Function<Task, Long> named =
        task -> requireNonNull(unclear.get(task)).reply().placed().getOrDefault(0L, 0L);
    MessageLocator locator = MessageLocator.in(connection, folder);
    Map<Long, Found> stored = locator.at(tasks.stream().map(named).toList());
    List<EditCheck.Claim> claims = new ArrayList<>();
    for (Task task : tasks) {
      Found found = stored.get(named.apply(task));
      if (found != null
          && found.uid() >= DoubtResolver.target(task).uidNext()
          && !DoubtResolver.isOriginal(found, task.entry())) {
        claims.add(new EditCheck.Claim(task, found));
      }
    }
    new EditCheck(connection, journal)
        .check(locator, claims)
        .forEach(
            (claim, result) -> {
              if (result == EditCheck.Result.OTHER_TEXT) {
                return;
              }
              // Exchange rewrites headers, so it is remembered as the server has it.
              Task task = claim.task();
              Operation.Append sent = (Operation.Append) task.operation();
              task.set(
                  task.step()
                      .doing(
                          new Operation.Append(
                              sent.to(),
                              sent.payload(),
                              claim.stored().fingerprint(),
                              sent.flags(),
                              sent.received(),
                              true)));
              if (result == EditCheck.Result.EDITED) {
                task.set(task.step().placed(claim.stored().uid()));
                unclear.remove(task);
              }
            });
  }
}
