package org.sievewatch.agent.filter;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import org.sievewatch.agent.filter.lists.ListFolderReader;
import org.sievewatch.agent.filter.pass.ReconnectLoop;
import org.sievewatch.agent.filter.pass.TimerPass;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.SteeringFolders;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.select.FolderArrivals;
import org.sievewatch.agent.filter.select.TriggerSelector;
import org.sievewatch.agent.filter.select.Triggers;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.runtime.Program;

/**
 * What a run does for the folders that steer, and for timers. Lists learn before its passes;
 * triggers and timers come after them. An account that has none of these costs no command.
 */
final class SteeringRun {
  /** Under this name {@code status} shows a failure. */
  static final String HEALTH = "the lists and triggers";

  /** What a trigger may take: the UIDs up to {@code last}, but for those that are unfiltered. */
  private record Ready(long last, Set<Long> unfiltered) {}

  private final PassRunner runner;
  private final AccountContext context;
  private final Steering steering;
  private Optional<SteeringLook> look = Optional.empty();
  private boolean complete = true;

  SteeringRun(PassRunner runner) {
    this.runner = runner;
    this.context = runner.context();
    this.steering = runner.account().steering();
  }

  /** Looks at the folders, and lets the lists learn, for a run over new mail. */
  void learn(PlanSink sink) {
    if (steering.hasFolders()) {
      learn(sink, true);
    }
  }

  /** The same for a run that makes no pass over new mail, and so reads ahead of those passes. */
  void learnAhead(PlanSink sink) {
    if (!steering.lists().isEmpty()) {
      learn(sink, false);
    }
  }

  private void learn(PlanSink sink, boolean newMail) {
    runner.lists().behind(steering.lists());
    ListFolderReader reader = new ListFolderReader(context, runner.imap(), runner.lists(), sink);
    look =
        runner.ask(
            sink,
            connection -> {
              SteeringLook taken = SteeringLook.take(runner, connection, sink, newMail);
              reader.catchUp(
                  taken.lists(), taken.states(), taken.watched()::contains, taken.began());
              if (!newMail) {
                Set<String> ahead = new TreeSet<>(taken.watched());
                if (new WatchedFolders(runner.account(), runner.imap().connection().names())
                    .contains(FolderNames.INBOX)) {
                  ahead.add(FolderNames.INBOX);
                }
                ahead.forEach(reader::readAhead);
              }
              return taken;
            });
    complete = look.isPresent();
  }

  /** Runs the triggers on what the look has shown, and then the timers that are due. */
  void act(PlanSink sink) {
    runner.reporting(sink, () -> triggers(sink));
    TimerPass timers = new TimerPass(context, runner.imap(), sink);
    runner.reporting(
        sink,
        () -> {
          if (goesOn(sink) && timers.hasWork()) {
            ReconnectLoop.run(context, runner.imap(), sink, false, timers::run);
          }
        });
  }

  /** Lets {@code status} show a failure, until a run has none. */
  void recordHealth(PlanSink sink) {
    if (!steering.hasFolders()
        || runner.imap().stopped()
        || sink.reportBuilder().outage() != null) {
      return;
    }
    boolean good = complete && sink.reportBuilder().nothingLeftUndone();
    runner.reporting(
        sink,
        () -> {
          if (!good
              || context.journal().health().stream()
                  .anyMatch(health -> health.mailbox().equals(HEALTH) && health.failing())) {
            sink.passEnded(HEALTH, null, good);
          }
        });
  }

  private boolean goesOn(PlanSink sink) {
    return sink.reportBuilder().outage() == null && !runner.imap().stopped();
  }

  private void triggers(PlanSink sink) {
    Lock lock = runner.support().triggers();
    lock.lock();
    try {
      Map<String, Cursor> cursors = runner.lists().cursors();
      dropUnused(cursors, sink);
      Triggers triggers = runner.triggers(sink);
      List<Cursor> first = new ArrayList<>();
      Map<Cursor, Ready> changed = new LinkedHashMap<>();
      look.ifPresent(taken -> compare(taken, cursors, first, changed));
      if (!first.isEmpty()) {
        try (PlanSink.Turn turn = sink.turn()) {
          turn.learn(ListChanges.of(first));
        }
      }
      // A script that does not compile is told of at once, and not only when mail is dragged.
      for (Steering.Trigger trigger : steering.triggers()) {
        complete &= compiles(trigger, sink);
      }
      changed.forEach(
          (cursor, ready) -> {
            if (goesOn(sink)) {
              trigger(cursor, ready, triggers, sink);
            }
          });
    } finally {
      lock.unlock();
    }
  }

  /**
   * Sorts the trigger folders into those that are new to us, and those with UIDs up to which to go.
   */
  private void compare(
      SteeringLook taken,
      Map<String, Cursor> cursors,
      List<Cursor> first,
      Map<Cursor, Ready> changed) {
    for (String folder : taken.triggers()) {
      Optional<Cursor> filtered =
          taken.watched().contains(folder) ? context.journal().cursor(folder) : Optional.empty();
      // In a watched folder the account's script comes first.
      Target state =
          filtered
              .map(SteeringRun::asFiltered)
              .orElse(taken.watched().contains(folder) ? null : taken.states().get(folder));
      String name = SteeringLook.triggerCursor(folder);
      Cursor cursor = cursors.get(name);
      if (state != null && cursor == null && state.uidValidity() != 0) {
        first.add(FolderArrivals.first(name, state, Cursor.OldMail.NONE, taken.began()));
      } else if (state != null && cursor != null && FolderArrivals.differs(cursor, state)) {
        changed.put(
            cursor,
            filtered
                .map(pass -> new Ready(pass.lastUid(), pass.deferred().keySet()))
                .orElseGet(() -> new Ready(readByLists(folder, taken, cursors), Set.of())));
      }
    }
  }

  /** A watched folder as its pass has left it. Old mail is no arrival, even if it is unfiltered. */
  private static Target asFiltered(Cursor pass) {
    return new Target(
        pass.mailbox(),
        pass.epoch().uidValidity(),
        Math.max(pass.lastUid() + 1, pass.epoch().oldBelow()));
  }

  /** A trigger must not take a message away before the lists of its folder have read it. */
  private static long readByLists(String folder, SteeringLook taken, Map<String, Cursor> cursors) {
    return taken.lists().stream()
        .filter(list -> list.name().equals(folder))
        .mapToLong(
            list ->
                Optional.ofNullable(cursors.get(list.cursorName())).map(Cursor::lastUid).orElse(0L))
        .min()
        .orElse(MailReader.LAST);
  }

  private boolean compiles(Steering.Trigger trigger, PlanSink sink) {
    try {
      runner.load(trigger.script(), sink);
      return true;
    } catch (Failure fault) {
      sink.reportBuilder().failed(fault);
      return false;
    }
  }

  private void trigger(Cursor cursor, Ready ready, Triggers triggers, PlanSink sink) {
    List<Path> scripts =
        runner
            .ask(
                sink,
                connection ->
                    new SteeringFolders(steering, connection.names())
                        .triggersOf(FolderArrivals.folderOf(cursor)))
            .orElse(List.of())
            .stream()
            .map(Steering.Trigger::script)
            .distinct()
            .toList();
    if (scripts.isEmpty()) {
      return;
    }
    Instant began = context.clock().instant();
    FolderArrivals arrivals = new FolderArrivals(context, runner.imap(), cursor);
    TriggerSelector selector =
        new TriggerSelector(
            triggers,
            arrivals,
            scripts.size() == 1,
            ready.last(),
            ready.unfiltered(),
            sink::commit);
    Supplier<Program> first = () -> scripts.stream().map(triggers.scripts()).toList().get(0);
    if (!runner.pass(sink, selector, first, runner.account().discard(), false)) {
      complete = false;
    } else if (arrivals.finish(began).lastUid() > arrivals.cursor().lastUid()) {
      runner.reporting(sink, () -> sink.commit(arrivals.finish(began)));
    }
  }

  /**
   * A trigger that comes back later starts anew, and does not run on all that has come meanwhile.
   */
  private void dropUnused(Map<String, Cursor> cursors, PlanSink sink) {
    Collection<String> unused =
        steering.hasFolders()
            ? look.map(SteeringLook::unusedCursors).orElse(List.of())
            : cursors.keySet();
    if (!unused.isEmpty()) {
      try (PlanSink.Turn turn = sink.turn()) {
        turn.dropCursors(unused);
      }
    }
  }
}
