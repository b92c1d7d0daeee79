package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.DownloadBuffer;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.NoRoom;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.JournalReader;

/**
 * Takes messages to other accounts, a group at a time: downloads them here, and has them stored
 * there.
 */
final class AccountCopies {
  private static final long GROUP_OCTETS = 16 << 20;
  private static final int GROUP_MESSAGES = 500;

  private final Executor.Resources resources;
  private final StepTracker tracker;
  private final SourceCheck sources;

  AccountCopies(Executor.Resources resources, StepTracker tracker, SourceCheck sources) {
    this.resources = resources;
    this.tracker = tracker;
    this.sources = sources;
  }

  static Operation.CopyToAccount operationOf(Task task) {
    return (Operation.CopyToAccount) task.operation();
  }

  void copy(List<Task> tasks) {
    StepTracker.group(tasks, task -> operationOf(task).account())
        .forEach(
            (name, all) ->
                resources.exits().accounts().visit(name, all, visit -> copy(all, visit)));
  }

  private void copy(List<Task> tasks, OtherAccounts.Visit visit) {
    if (tasks.stream().anyMatch(AccountCopies::wasInterrupted)) {
      resources.sleeper().sleep(Executor.LATE);
    }
    visit.there(there -> followEarlierCopies(tasks, visit.journal(), there));
    Map<Task, Found> present = new LinkedHashMap<>();
    sources
        .confirm(tasks)
        .forEach(
            (task, found) ->
                found
                    .filter(each -> !each.deleted())
                    .ifPresentOrElse(each -> present.put(task, each), task::vanished));
    List<Task> before = List.of();
    for (List<Task> group : groups(present)) {
      if (before.size() > 1 && before.stream().allMatch(AccountCopies::refusedForNow)) {
        // The rest would be downloaded and offered in vain, in every pass and ahead of new mail.
        throw visit.refusing(before.get(0).step().note());
      }
      before = group;
      visit.requireRoom(
          resources.connection().account(),
          group.stream().mapToLong(task -> requireNonNull(present.get(task)).size()).sum());
      Map<Long, DownloadBuffer> buffers = new HashMap<>();
      try {
        List<AccountStore.Parcel> parcels = download(group, present, buffers);
        visit.there(there -> new AccountStore(there, resources, tracker).store(parcels));
        tracker.write();
      } finally {
        buffers.values().forEach(DownloadBuffer::discard);
      }
    }
  }

  /**
   * A copy that an earlier run has stored is looked for where its account has filed it since, but
   * not in the trash: the source would go for the sake of a copy that is about to be emptied.
   */
  private static void followEarlierCopies(
      List<Task> tasks, JournalReader theirs, FolderSession<?> there) {
    List<Task> again =
        tasks.stream().filter(task -> !operationOf(task).stored().isEmpty()).toList();
    Map<String, List<Entry>> filed =
        theirs.known(again.stream().map(task -> operationOf(task).stored()).distinct().toList());
    for (Task task : again) {
      Operation.CopyToAccount copy = operationOf(task);
      MessageLocator.Wanted first =
          new MessageLocator.Wanted(
              copy.stored(),
              copy.upload().received(),
              requireNonNull(copy.to()),
              task.step().placedUid());
      Target last = AccountCopyRemovals.lastPlace(first, filed).since();
      Operation.CopyToAccount followed =
          last.mailbox().equals(there.names().trash()) ? copy : copy.into(last);
      // It is followed once: if it is stored anew, a later look must be for that copy.
      task.set(
          task.step()
              .doing(followed.storedAs("", copy.upload().fingerprint(), copy.upload().received())));
    }
  }

  private static boolean refusedForNow(Task task) {
    return task.step().open() && task.step().note().kind() == Note.Kind.SERVER_SAID;
  }

  /** Whether the other server may still hold an APPEND that it never answered. */
  private static boolean wasInterrupted(Task task) {
    Note.Kind why = task.step().note().kind();
    return task.suspect()
        && operationOf(task).to() != null
        && (task.step().progress() == Step.Progress.PLANNED
            || why == Note.Kind.CONNECTION_LOST
            || why == Note.Kind.ACCOUNT_TROUBLE);
  }

  /**
   * A message over which a server has hung up goes alone and last, so that it holds no other back.
   */
  private static List<List<Task>> groups(Map<Task, Found> present) {
    List<List<Task>> groups = new ArrayList<>();
    List<List<Task>> alone = new ArrayList<>();
    for (List<Task> inFolder :
        StepTracker.group(present.keySet(), task -> operationOf(task).from().mailbox()).values()) {
      List<Task> group = new ArrayList<>();
      long octets = 0;
      for (Task task : inFolder) {
        long size = requireNonNull(present.get(task)).size();
        if (task.step().note().kind() == Note.Kind.CONNECTION_LOST) {
          alone.add(List.of(task));
          continue;
        }
        if (group.isEmpty() || group.size() == GROUP_MESSAGES || octets + size > GROUP_OCTETS) {
          group = new ArrayList<>();
          groups.add(group);
          octets = 0;
        }
        group.add(task);
        octets += size;
      }
    }
    groups.addAll(alone);
    return groups;
  }

  private List<AccountStore.Parcel> download(
      List<Task> group, Map<Task, Found> present, Map<Long, DownloadBuffer> buffers) {
    List<Task> valid = sources.open(operationOf(group.get(0)).from().mailbox(), group);
    Map<Long, Long> sizes = new TreeMap<>();
    valid.stream()
        .filter(task -> operationOf(task).payload().isEmpty())
        .map(task -> requireNonNull(present.get(task)))
        .forEach(found -> sizes.put(found.uid(), found.size()));
    Set<Long> whole;
    try {
      whole =
          sizes.isEmpty()
              ? Set.of()
              : resources
                  .connection()
                  .session()
                  .download(
                      sizes, uid -> buffers.computeIfAbsent(uid, unused -> new DownloadBuffer()));
    } catch (ServerFailure lost) {
      valid.stream()
          .filter(task -> !buffers.containsKey(operationOf(task).from().uid()))
          .findFirst()
          .ifPresent(
              task ->
                  task.set(
                      Step.Progress.WAITING, Note.Kind.CONNECTION_LOST.of(lost.problem().text())));
      tracker.write();
      throw lost;
    }
    List<AccountStore.Parcel> parcels = new ArrayList<>();
    for (Task task : valid) {
      Operation.CopyToAccount copy = operationOf(task);
      DownloadBuffer buffer = buffers.get(copy.from().uid());
      String trouble = buffer == null ? null : buffer.trouble();
      List<String> flags =
          Flagging.withChanges(
              copy.upload().flags(),
              task.entry().message().flags(),
              requireNonNull(present.get(task)).message().flags());
      if (!copy.payload().isEmpty()) {
        parcels.add(
            new AccountStore.Parcel(task, resources.journal().payload(copy.payload()), flags));
      } else if (trouble != null) {
        task.set(
            Step.Progress.WAITING,
            Note.Kind.NOT_SAVED.of(String.valueOf(NoRoom.inTemporaryFolder(trouble).getMessage())));
      } else if (buffer == null || buffer.size() == 0 || !whole.contains(copy.from().uid())) {
        task.set(Step.Progress.WAITING, Note.Kind.UNREADABLE.of());
      } else {
        parcels.add(new AccountStore.Parcel(task, buffer, flags));
      }
    }
    return parcels;
  }
}
