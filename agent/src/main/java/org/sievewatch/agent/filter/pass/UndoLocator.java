package org.sievewatch.agent.filter.pass;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.sievewatch.agent.filter.plan.UndoPlanner;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;

/** Finds where the mail of some entries is now, so that they can be taken back. */
final class UndoLocator {
  /** An entry's message in its first place (step -1), or what one of its steps placed. */
  record Part(long entry, int step) {}

  private UndoLocator() {}

  /** Adds to {@code hidden} the entries with a part of which the server cannot tell now. */
  static Map<Part, Found> locate(
      FolderSession<?> connection, List<Entry> entries, boolean labels, Set<Long> hidden) {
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
            Wanted.at(entry.message().ref(), entry.message()));
      }
    }
    Map<Part, Found> found = new HashMap<>();
    byFolder.forEach(
        (folder, wanted) -> {
          MessageLocator locator = MessageLocator.in(connection, folder);
          boolean closed = !locator.state().reply().ok() && !connection.gone(folder);
          List<Part> order = List.copyOf(wanted.keySet());
          locator
              .locate(List.copyOf(wanted.values()))
              .forEach((index, message) -> found.put(order.get(index), message));
          wanted.forEach(
              (part, one) -> {
                if (!found.containsKey(part) && (closed || locator.mayHide(one))) {
                  hidden.add(part.entry());
                }
              });
        });
    return found;
  }
}
