package org.sievewatch.agent.filter;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.lists.ListFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.SteeringFolders;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.select.FolderArrivals;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.config.Account;
import org.sievewatch.config.Steering;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One look at an account's list and trigger folders, with one pipelined STATUS. It creates those
 * that are missing.
 *
 * @param lists the folders to read for the lists, in that order
 * @param triggers the folders that have a trigger
 * @param states how they stood; of a watched one, only if a list has yet to read it
 * @param unusedCursors those of lists and triggers that the configuration no longer has
 */
record SteeringLook(
    Instant began,
    List<ListFolder> lists,
    List<String> triggers,
    Set<String> watched,
    Map<String, Target> states,
    List<String> unusedCursors) {
  private static final Logger LOG = LoggerFactory.getLogger(SteeringLook.class);

  static SteeringLook take(
      PassRunner runner, FolderSession<?> connection, PlanSink sink, boolean creates) {
    Account account = runner.account();
    Instant began = runner.context().clock().instant();
    Map<String, Cursor> cursors = runner.lists().cursors();
    // The folders of the last look are asked before the list of folders is waited for.
    connection.prefetchTargets(
        cursors.values().stream()
            .map(FolderArrivals::folderOf)
            .filter(folder -> !account.mailboxes().contains(folder))
            .collect(Collectors.toCollection(TreeSet::new)));
    SteeringLook look = of(account, connection, cursors, began);
    SteeringFolders folders = new SteeringFolders(account.steering(), connection.names());
    if (folders.named().stream().allMatch(connection.names()::exists)
        && look.states.values().stream().allMatch(state -> state.uidValidity() != 0)) {
      return look;
    }
    // The list of folders may be a minute old.
    FolderNames names = connection.currentNames();
    for (String folder : new SteeringFolders(account.steering(), names).named()) {
      if (creates && !names.exists(folder)) {
        sink.create(folder).ifPresent(reply -> created(folder, reply, connection, sink));
      }
    }
    return of(account, connection, cursors, began);
  }

  private static SteeringLook of(
      Account account, FolderSession<?> connection, Map<String, Cursor> cursors, Instant began) {
    FolderNames names = connection.names();
    SteeringFolders steering = new SteeringFolders(account.steering(), names);
    List<String> triggers =
        names.all().stream().filter(folder -> !steering.triggersOf(folder).isEmpty()).toList();
    WatchedFolders watchedFolders = new WatchedFolders(account, names);
    List<ListFolder> configured = listFolders(steering, watchedFolders);
    List<ListFolder> lists =
        configured.stream().filter(folder -> names.exists(folder.name())).toList();
    Set<String> watched =
        Stream.concat(triggers.stream(), lists.stream().map(ListFolder::name))
            .filter(watchedFolders::contains)
            .collect(Collectors.toSet());
    Set<String> asked = new LinkedHashSet<>();
    for (ListFolder folder : lists) {
      Cursor cursor = cursors.get(folder.cursorName());
      if (!watched.contains(folder.name())
          || cursor == null
          || FolderArrivals.inFirstReading(cursor)) {
        asked.add(folder.name());
      }
    }
    triggers.stream().filter(folder -> !watched.contains(folder)).forEach(asked::add);
    Set<String> used =
        configured.stream()
            .map(ListFolder::cursorName)
            .collect(Collectors.toCollection(HashSet::new));
    cursors.values().stream()
        .map(FolderArrivals::folderOf)
        .filter(folder -> !steering.triggersOf(folder).isEmpty())
        .forEach(folder -> used.add(triggerCursor(folder)));
    List<String> unused = cursors.keySet().stream().filter(name -> !used.contains(name)).toList();
    return new SteeringLook(began, lists, triggers, watched, connection.targets(asked), unused);
  }

  static String triggerCursor(String folder) {
    return FolderArrivals.name("trigger", folder);
  }

  private static List<ListFolder> listFolders(SteeringFolders steering, WatchedFolders watched) {
    List<ListFolder> folders = new ArrayList<>();
    for (Steering.LearnedList list : steering.steering().lists()) {
      folders.add(new ListFolder(steering.folder(list.folder()), list, true));
    }
    // Mail must be known in a trigger's `from` folder, and a drag into INBOX must be seen.
    Map<String, Boolean> others = new LinkedHashMap<>();
    steering.sources().forEach(folder -> others.put(folder, true));
    if (steering.steering().lists().stream()
        .anyMatch(list -> list.learns() == Steering.Learns.SENDERS)) {
      others.putIfAbsent(FolderNames.INBOX, false);
    }
    others.forEach(
        (folder, remembers) -> {
          if (!watched.contains(folder) && steering.listsIn(folder).isEmpty()) {
            folders.add(new ListFolder(folder, null, remembers));
          }
        });
    return folders.stream()
        .sorted(
            Comparator.comparing(
                folder ->
                    watched.contains(folder.name()) || folder.name().equals(FolderNames.INBOX)))
        .toList();
  }

  private static void created(
      String folder, Reply reply, FolderSession<?> connection, PlanSink sink) {
    if (reply.ok()) {
      LOG.info("{}: created the folder {}", connection.account().name(), folder);
    } else if (connection.gone(folder)) {
      sink.reportBuilder()
          .add(
              new Problem(
                  reply.status() == Reply.Status.REFUSED_PERMANENTLY
                      ? Problem.Severity.FAILED
                      : Problem.Severity.DEFERRED,
                  "create " + folder,
                  "the folder "
                      + folder
                      + " cannot be created; the server said: "
                      + reply.text()
                      + ". Create it in your mail client, or give its list or trigger another folder."));
    }
  }
}
