package org.sievewatch.agent.filter.pass;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.plan.UndoPlanner;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.PlannedEntry;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.MailReader;

/**
 * Takes entries back, newest first: it finds where their mail is now, and hands the sink one more
 * plan.
 */
public final class UndoPass {

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final PlanSink sink;
  private final HistoryQuery query;
  private final Set<Long> cancelledIds = new HashSet<>();

  /** The folders that it takes mail out of. */
  private final Set<String> sources = new TreeSet<>();

  private long below;

  public UndoPass(
      AccountContext context, ReconnectingSession<?> imap, PlanSink sink, HistoryQuery query) {
    if (!query.narrows()) {
      throw new IllegalArgumentException("an undo must name its entries");
    }
    this.context = context;
    this.imap = imap;
    this.sink = sink;
    this.query = query;
  }

  /**
   * Cancels what a server has refused so far, so that settling the journal does not carry it out
   * only to have it undone.
   */
  public void cancelWaiting() {

    int size = context.batchSizes().entries();
    for (long above = 0; ; ) {
      try (PlanSink.Turn turn = sink.turn()) {
        List<Entry> page = context.journal().backlog(Backlog.OPEN, above, size);
        cancel(
            page.stream()
                .filter(
                    entry ->
                        entry.decision().kind() != Decision.Kind.UNDO
                            && query.matches(entry)
                            && entry.steps().stream()
                                .anyMatch(step -> step.progress() == Step.Progress.WAITING))
                .toList(),
            turn);
        if (page.size() < size) {
          return;
        }
        above = page.get(size - 1).id();
      }
    }
  }

  /** Goes on from where a lost connection left it. */
  public void run() {
    while (!imap.stopped()) {
      try (PlanSink.Turn turn = sink.turn()) {
        List<Entry> batch = nextBatch();
        if (batch.isEmpty()) {
          nameEmptiedFolders();
          return;
        }
        List<PlannedEntry> planned = plan(undoable(batch, turn), turn);
        turn.prepare(planned);
        below = batch.get(batch.size() - 1).id();
        turn.commit(planned.size(), null);
        turn.finish();
      }
    }
  }

  /**
   * A message that two passes have moved must be back from the second before the first is taken
   * back.
   */
  private List<Entry> nextBatch() {
    List<Entry> found = context.journal().find(query.page(below, context.batchSizes().entries()));
    Map<String, String> passes = new HashMap<>();
    return found.stream()
        .takeWhile(
            entry ->
                !entry.changed()
                    || passes
                        .computeIfAbsent(entry.message().identity(), unused -> pass(entry))
                        .equals(pass(entry)))
        .toList();
  }

  /** Within one run, a trigger or a timer may move what an earlier pass has filed. */
  private static String pass(Entry entry) {
    return entry.run().id() + " " + entry.decision().kind() + " " + entry.message().ref().mailbox();
  }

  private List<Entry> undoable(List<Entry> batch, PlanSink.Turn turn) {
    List<Entry> filed =
        batch.stream().filter(entry -> entry.decision().kind() != Decision.Kind.UNDO).toList();
    cancel(filed.stream().filter(Entry::open).toList(), turn);
    Map<String, List<Entry>> known =
        context
            .journal()
            .known(filed.stream().map(entry -> entry.message().identity()).distinct().toList());
    finishEarlierUndos(filed, known, turn);
    return filed.stream()
        .filter(
            entry ->
                entry.changed()
                    && !MessageHistory.undone(
                        entry, known.getOrDefault(entry.message().identity(), List.of())))
        .filter(
            entry ->
                !waitsForLaterUndo(
                    entry, known.getOrDefault(entry.message().identity(), List.of())))
        .toList();
  }

  /** While the message is on its way back from a later move, it cannot be moved back further. */
  private boolean waitsForLaterUndo(Entry entry, List<Entry> known) {
    boolean waits =
        known.stream()
            .anyMatch(
                undo ->
                    undo.decision().undoes() > entry.id()
                        && undo.open()
                        && !Collections.disjoint(undo.destinations(), entry.destinations()));
    if (waits) {
      sink.reportBuilder()
          .add(
              new Problem(
                  Problem.Severity.DEFERRED,
                  "later undo",
                  "some mail is not back from a later move yet. Run the same command again later."));
    }
    return waits;
  }

  /** An undo that a server has refused in part goes on from there: its steps are opened again. */
  private void finishEarlierUndos(
      List<Entry> filed, Map<String, List<Entry>> known, PlanSink.Turn turn) {
    Set<Long> ids = filed.stream().map(Entry::id).collect(Collectors.toSet());
    Set<Long> begun =
        known.values().stream()
            .flatMap(List::stream)
            .filter(Entry::changed)
            .map(entry -> entry.decision().undoes())
            .collect(Collectors.toSet());

    List<Entry> reopened = new ArrayList<>();
    Stream.concat(known.values().stream().flatMap(List::stream), undosOfEdits(filed, known))
        .filter(
            undo ->
                ids.contains(undo.decision().undoes())
                    && begun.contains(undo.decision().undoes())
                    && !undo.open()
                    && !undo.complete())
        .distinct()
        .sorted(Comparator.comparingLong(Entry::id))
        .forEach(undo -> reopened.add(undo.reopened()));
    reopened.forEach(this::noteSources);
    turn.resume(reopened);
  }

  /**
   * An edited version's undo has that version's identity. Its id follows that of the original's
   * undo.
   */
  private Stream<Entry> undosOfEdits(List<Entry> filed, Map<String, List<Entry>> known) {
    List<Long> following = new ArrayList<>();
    for (Entry entry : filed) {
      for (Entry undo : known.getOrDefault(entry.message().identity(), List.of())) {
        if (undo.decision().undoes() == entry.id()) {
          LongStream.rangeClosed(1, entry.aliases().size())
              .forEach(next -> following.add(undo.id() + next));
        }
      }
    }
    return following.isEmpty()
        ? Stream.empty()
        : context
            .journal()
            .find(HistoryQuery.ALL.withIds(following).page(0, following.size()))
            .stream();
  }

  private void noteSources(Entry undo) {
    for (Step step : undo.steps()) {
      if (step.operation() instanceof Operation.Move move) {
        sources.add(move.from().mailbox());
      } else if (step.operation() instanceof Operation.DropCopy drop) {
        sources.add(drop.at().mailbox());
      }
    }
  }

  /**
   * A wrong rule has often made a folder that its owner now wants to be rid of. None is deleted.
   */
  private void nameEmptiedFolders() {
    FolderSession<?> connection = imap.connection();
    List<String> empty =
        sources.stream()
            .filter(
                folder ->
                    !folder.equals(FolderNames.INBOX) && !folder.equals(connection.names().trash()))
            .filter(
                folder ->
                    connection.examine(folder).reply().ok()
                        && connection
                            .session()
                            .search(1, MailReader.LAST, MailReader.Criteria.ALL)
                            .get()
                            .isEmpty())
            .toList();
    if (!empty.isEmpty()) {
      sink.reportBuilder()
          .add(
              new Problem(
                  Problem.Severity.NOTICE,
                  "emptied",
                  "now empty: "
                      + String.join(", ", empty)
                      + ". Your mail client can delete a folder that you do not need."));
    }
  }

  private void cancel(List<Entry> open, PlanSink.Turn turn) {
    List<Entry> cancelled =
        open.stream()
            .filter(entry -> !cancelledIds.contains(entry.id()))
            .map(entry -> entry.ended(Step.Progress.SKIPPED, Note.Kind.CANCELLED.of()))
            .toList();
    turn.amend(cancelled);
    for (Entry entry : cancelled) {
      cancelledIds.add(entry.id());
      sink.listener().done(context.account(), entry);
      if (!entry.changed()) {
        sink.reportBuilder().countChanged();
      }
    }
  }

  private List<PlannedEntry> plan(List<Entry> entries, PlanSink.Turn turn) {
    if (entries.isEmpty()) {
      return List.of();
    }
    FolderSession<?> connection = imap.connection();
    boolean labels = connection.session().can(MailReader.Ability.LABELS);
    Set<Long> hidden = new HashSet<>();
    Map<UndoLocator.Part, Found> found = UndoLocator.locate(connection, entries, labels, hidden);
    List<PlannedEntry> planned = new ArrayList<>();
    // Oldest first, so that the mail comes back in its order.
    for (int index = entries.size() - 1; index >= 0; index--) {
      Entry entry = entries.get(index);
      if (hidden.contains(entry.id())) {
        sink.reportBuilder()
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
      UndoPlanner.CurrentLocations now =
          step ->
              Optional.ofNullable(found.get(new UndoLocator.Part(entry.id(), step)))
                  .filter(each -> !each.deleted() || (step == UndoPlanner.SOURCE && markedByUs))
                  .map(Found::message);
      for (Entry undo :
          new UndoPlanner(entry, now, connection.names(), labels)
              .plan(turn.run(), turn.at(), context.journal().timers().of(List.of(entry)))) {
        if (!undo.steps().isEmpty()) {
          planned.add(new PlannedEntry(undo, null));
          noteSources(undo);
        }
        undo.decision().notes().stream()
            .map(Wording::note)
            .forEach(
                note ->
                    sink.reportBuilder()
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
}
