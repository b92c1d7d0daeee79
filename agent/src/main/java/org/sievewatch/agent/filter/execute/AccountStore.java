package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;
import static org.sievewatch.agent.filter.execute.AccountCopies.operationOf;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.NewFolderLimit;
import org.sievewatch.agent.filter.plan.PlannedFolders;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.engine.action.Destination;

/**
 * Stores a group of messages in another account. A step is done only once its copy has been read
 * back.
 */
final class AccountStore {
  /** A message that is ready to be stored. */
  record Parcel(Task task, Content content, List<String> flags) {}

  private final FolderSession<MailSession> there;
  private final Executor.Resources resources;
  private final StepTracker tracker;
  private final AccountCopyCheck check;

  AccountStore(
      FolderSession<MailSession> there, Executor.Resources resources, StepTracker tracker) {
    this.there = there;
    this.resources = resources;
    this.tracker = tracker;
    this.check = new AccountCopyCheck(there, resources.journal());
  }

  void store(List<Parcel> parcels) {
    List<Parcel> missing = new ArrayList<>(parcels);
    missing.removeIf(parcel -> operationOf(parcel.task()).to() != null);
    check
        .settle(
            parcels.stream().filter(parcel -> operationOf(parcel.task()).to() != null).toList(),
            Map.of())
        .forEach(
            (parcel, differs) -> {
              Note earlier = parcel.task().step().note();
              if (differs && earlier.kind() == Note.Kind.COPY_DIFFERS) {
                // What was stored last time is still there, and another try would only add one
                // more.
                parcel.task().set(Step.Progress.FAILED, earlier);
              } else {
                missing.add(parcel);
              }
            });
    Map<String, List<Parcel>> byFolder = new LinkedHashMap<>();
    PlannedFolders planned = new PlannedFolders();
    for (Parcel parcel : missing) {
      try {
        byFolder
            .computeIfAbsent(
                folder(operationOf(parcel.task()).folder(), byFolder.keySet(), planned),
                unused -> new ArrayList<>())
            .add(parcel);
      } catch (BadFolder bad) {
        parcel
            .task()
            .set(
                Step.Progress.FAILED,
                Note.Kind.ACCOUNT_TROUBLE.of(String.valueOf(bad.getMessage())));
      }
    }
    byFolder.forEach(this::store);
  }

  /** The other server's name for a folder. {@code chosen} have been allowed already. */
  private String folder(Destination destination, Set<String> chosen, PlannedFolders planned) {
    FolderNames names = there.currentNames();
    String folder =
        Optional.ofNullable(destination.specialUse())
            .flatMap(names::specialUse)
            .orElseGet(() -> names.resolveForScript(destination.name()));
    if (names.exists(folder)) {
      return folder;
    }
    folder = planned.spelling(folder, names);
    if (destination.computed() && !chosen.contains(folder)) {
      NewFolderLimit limit =
          new NewFolderLimit(
              resources.connection().account(), resources.journal(), resources.clock());
      limit.grant(folder, names);
      limit.takeMarks().forEach(tracker::mark);
      tracker.write();
    }
    planned.add(folder, names);
    return folder;
  }

  private void store(String folder, List<Parcel> parcels) {
    List<Task> tasks = parcels.stream().map(Parcel::task).toList();
    boolean exists = there.names().exists(folder);
    if (!exists) {
      tasks.stream()
          .filter(task -> !isHeadedFor(folder, task))
          .forEach(task -> aim(task, Target.unknown(folder)));
    }
    tracker.announce(tasks);
    Reply created = Reply.OK;
    // Even if it is there by now: an interrupted try may have left it unsubscribed.
    if (!exists || tasks.stream().anyMatch(AccountStore::awaitsFolder)) {
      created = there.changing().create(folder).get();
      there.foldersChanged();
    }
    Target now = requireNonNull(there.targets(Set.of(folder)).get(folder));
    // Only SELECT tells which flags a folder takes.
    FolderState state = there.reopen(folder).get();
    if (now.uidValidity() == 0 || !state.reply().ok()) {
      Reply why = created.ok() ? state.reply() : created;
      for (Task task : tasks) {
        task.refused(why);
        task.set(
            task.step().progress(),
            Note.Kind.FOLDER_UNOPENED.of(folder).because(StepTracker.said(why)));
      }
      return;
    }
    for (Task task : tasks) {
      // An earlier try may still land, so the look must keep starting where that one's did.
      if (!isHeadedFor(folder, task) || awaitsFolder(task)) {
        aim(task, now);
      }
    }
    // From here on, that account's own passes leave the copies where they are.
    tracker.announce(tasks);
    Map<Parcel, Long> named = append(folder, state, parcels);
    check
        .settle(List.copyOf(named.keySet()), named)
        .forEach(
            (parcel, differs) ->
                parcel
                    .task()
                    .set(
                        Step.Progress.FAILED,
                        (differs ? Note.Kind.COPY_DIFFERS : Note.Kind.COPY_NOT_SHOWN).of()));
  }

  private static boolean isHeadedFor(String folder, Task task) {
    Target to = operationOf(task).to();
    return to != null && to.mailbox().equals(folder);
  }

  /** Whether its folder was missing, so that nothing has been sent for it yet. */
  private static boolean awaitsFolder(Task task) {
    Target to = operationOf(task).to();
    return to != null && to.uidValidity() == 0;
  }

  private static void aim(Task task, Target folder) {
    task.set(task.step().doing(operationOf(task).into(folder)));
  }

  /** Returns those that the server has taken, each with the UID that it named or with 0. */
  private Map<Parcel, Long> append(String folder, FolderState state, List<Parcel> parcels) {
    Map<Parcel, Long> taken = new LinkedHashMap<>();
    int answered = 0;
    try {
      List<Pending<Reply>> replies = new ArrayList<>();
      for (Parcel parcel : parcels) {
        List<String> flags = Flagging.allowed(parcel.flags(), state, there.account());
        replies.add(
            there
                .changing()
                .append(
                    folder,
                    flags,
                    operationOf(parcel.task()).upload().received(),
                    parcel.content()));
      }
      for (; answered < parcels.size(); answered++) {
        Reply reply = replies.get(answered).get();
        if (reply.ok()) {
          taken.put(parcels.get(answered), reply.placed().getOrDefault(0L, 0L));
        } else {
          parcels.get(answered).task().refused(reply);
        }
      }
    } catch (ServerFailure lost) {
      parcels
          .get(answered)
          .task()
          .set(Step.Progress.WAITING, Note.Kind.CONNECTION_LOST.of(lost.problem().text()));
      throw lost;
    }
    return taken;
  }
}
