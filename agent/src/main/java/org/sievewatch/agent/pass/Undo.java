package org.sievewatch.agent.pass;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.sievewatch.agent.execute.Connection;
import org.sievewatch.agent.execute.Finder;
import org.sievewatch.agent.execute.Finder.Found;
import org.sievewatch.agent.execute.Finder.Wanted;
import org.sievewatch.agent.plan.Past;
import org.sievewatch.agent.plan.UndoPlanner;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Decision;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Operation;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.Query;
import org.sievewatch.agent.ports.Step;

/**
 * Takes entries back, newest first: it finds where their mail is now, and hands the desk one more
 * plan.
 */
final class Undo {
  private static final int BATCH = 5000;

  /** An entry's message in its first place (step -1), or what one of its steps placed. */
  private record Part(long entry, int step) {}

  private final Parts parts;
  private final Link link;
  private final Desk desk;
  private final Query query;
  private long below;

  Undo(Parts parts, Link link, Desk desk, Query query) {
    this.parts = parts;
    this.link = link;
    this.desk = desk;
    this.query = query;
  }

  /**
   * Cancels what a server has refused so far, lest settling the journal carry it out only to have
   * it undone.
   */
  void cancelWaiting() {
    if (parts.readOnly()) {
      return;
    }
    try (Desk.Turn turn = desk.turn()) {
      cancel(
          parts.journal().unsettled().stream()
              .filter(
                  entry ->
                      entry.decision().kind() != Decision.Kind.UNDO
                          && named(entry)
                          && entry.steps().stream()
                              .anyMatch(step -> step.progress() == Step.Progress.WAITING))
              .toList(),
          turn);
    }
  }

  private boolean named(Entry entry) {
    return (query.run() == 0 || query.run() == entry.run().id())
        && (query.entry() == 0 || query.entry() == entry.id())
        && (query.since() == null || !entry.at().isBefore(query.since()));
  }

  /** Goes on from where a lost connection left it. */
  void run() {
    while (!link.stopped()) {
      try (Desk.Turn turn = desk.turn()) {
        List<Entry> batch = nextBatch();
        if (batch.isEmpty()) {
          return;
        }
        List<Decided> planned = plan(undoable(batch, turn), turn);
        turn.commit(
            planned,
            planned.size(),
            () -> {
              below = batch.get(batch.size() - 1).id();
              return null;
            });
      }
    }
  }

  /**
   * A message that two runs have moved must be back from the second before the first is taken back.
   */
  private List<Entry> nextBatch() {
    List<Entry> found =
        parts
            .journal()
            .find(
                new Query(query.run(), query.entry(), query.since(), query.words(), below, BATCH));
    Map<String, Long> runs = new HashMap<>();
    return found.stream()
        .takeWhile(
            entry ->
                !entry.changed()
                    || runs.computeIfAbsent(entry.message().identity(), unused -> entry.run().id())
                        == entry.run().id())
        .toList();
  }

  private List<Entry> undoable(List<Entry> batch, Desk.Turn turn) {
    List<Entry> filed =
        batch.stream().filter(entry -> entry.decision().kind() != Decision.Kind.UNDO).toList();
    cancel(filed.stream().filter(Entry::open).toList(), turn);
    Map<String, List<Entry>> known =
        parts
            .journal()
            .known(filed.stream().map(entry -> entry.message().identity()).distinct().toList());
    return filed.stream()
        .filter(
            entry ->
                entry.changed()
                    && !Past.undone(
                        entry, known.getOrDefault(entry.message().identity(), List.of())))
        .toList();
  }

  private void cancel(List<Entry> open, Desk.Turn turn) {
    List<Entry> cancelled =
        open.stream()
            .map(entry -> entry.ended(Step.Progress.SKIPPED, "undone before it was carried out"))
            .toList();
    turn.amend(cancelled);
    for (Entry entry : cancelled) {
      desk.listener().done(parts.account(), entry);
      if (!entry.changed()) {
        desk.tally().countChanged();
      }
    }
  }

  private List<Decided> plan(List<Entry> entries, Desk.Turn turn) {
    if (entries.isEmpty()) {
      return List.of();
    }
    Connection connection = link.connection();
    boolean labels = connection.session().can(MailSession.Ability.LABELS);
    Set<Long> hidden = new HashSet<>();
    Map<Part, Found> found = locate(connection, entries, labels, hidden);
    List<Decided> planned = new ArrayList<>();
    // Oldest first, so that the mail comes back in its order.
    for (int index = entries.size() - 1; index >= 0; index--) {
      Entry entry = entries.get(index);
      if (hidden.contains(entry.id())) {
        desk.tally()
            .add(
                "hidden",
                entry.id(),
                count ->
                    new Problem(
                        Problem.Severity.DEFERRED,
                        "hidden",
                        Wording.messages(count)
                            + " could not be read, such as "
                            + Wording.message(entry.message())
                            + ". Run the same command again later."));
        continue;
      }
      boolean markedByUs =
          entry.steps().stream()
              .anyMatch(step -> step.done() && step.operation() instanceof Operation.Delete);
      UndoPlanner.Whereabouts now =
          step ->
              Optional.ofNullable(found.get(new Part(entry.id(), step)))
                  .filter(each -> !each.deleted() || (step == UndoPlanner.SOURCE && markedByUs))
                  .map(Found::message);
      for (Entry undo :
          new UndoPlanner(entry, now, connection.names(), labels).plan(turn.run(), turn.at())) {
        if (!undo.steps().isEmpty()) {
          planned.add(new Decided(undo, null));
        }
        undo.decision()
            .notes()
            .forEach(
                note ->
                    desk.tally()
                        .add(
                            note,
                            entry.id(),
                            count ->
                                new Problem(
                                    Problem.Severity.NOTICE,
                                    note,
                                    Wording.message(entry.message())
                                        + ": "
                                        + note
                                        + (count > 1
                                            ? " (likewise "
                                                + Wording.messages(count - 1L)
                                                + " more)."
                                            : "."))));
      }
    }

    return planned;
  }

  /** Adds to {@code hidden} the entries with a part of which the server cannot tell now. */
  private static Map<Part, Found> locate(
      Connection connection, List<Entry> entries, boolean labels, Set<Long> hidden) {
    Map<String, Map<Part, Wanted>> byFolder = new LinkedHashMap<>();
    BiConsumer<Part, Wanted> want =
        (part, wanted) ->
            byFolder
                .computeIfAbsent(wanted.since().mailbox(), unused -> new LinkedHashMap<>())
                .put(part, wanted);
    for (Entry entry : entries) {
      boolean moved = false;
      for (int index = 0; index < entry.steps().size(); index++) {
        Step step = entry.steps().get(index);
        if (step.done() && step.operation() instanceof Operation.Placing placing) {
          moved |= placing instanceof Operation.Move;
          // A message that had the label before keeps its old UID; but only a label that we added
          // may be dropped.
          Wanted wanted = Wanted.placedBy(entry, step);
          want.accept(
              new Part(entry.id(), index),
              labels && placing instanceof Operation.Move ? wanted.anywhere() : wanted);
        }
      }
      if (!moved) {
        want.accept(
            new Part(entry.id(), UndoPlanner.SOURCE),
            Wanted.at(entry.message().spot(), entry.message()));
      }
    }
    Map<Part, Found> found = new HashMap<>();
    byFolder.forEach(
        (folder, wanted) -> {
          Finder finder = Finder.in(connection, folder);
          boolean closed = !finder.state().reply().ok() && !connection.gone(folder);
          List<Part> order = List.copyOf(wanted.keySet());
          finder
              .locate(List.copyOf(wanted.values()))
              .forEach((index, message) -> found.put(order.get(index), message));
          wanted.forEach(
              (part, one) -> {
                if (!found.containsKey(part) && (closed || finder.mayHide(one))) {
                  hidden.add(part.entry());
                }
              });
        });
    return found;
  }
}
