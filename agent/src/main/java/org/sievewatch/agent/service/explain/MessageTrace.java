package org.sievewatch.agent.service.explain;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.service.history.EntryView;
import org.sievewatch.agent.service.history.MergedHistory;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.engine.action.Reason;

/**
 * All that the journal knows of one message.
 *
 * @param now where the steps that were carried out have left it; empty if it is expunged
 * @param entries oldest first
 */
public record MessageTrace(
    String account,
    String messageId,
    String from,
    String subject,
    List<Location> now,
    List<TracedEntry> entries,
    @Json.Omit MessageSnapshot message) {
  /** One entry, with the lines that decided it. */
  public record TracedEntry(@Json.Inline EntryView view, boolean undone, List<Reason> reasons) {}

  /** The trace of this line's message. */
  static MessageTrace of(MergedHistory.Line line) {
    MessageSnapshot message = line.entry().message();
    List<Entry> entries = entriesOf(line);
    return new MessageTrace(
        line.account().name(),
        message.messageId(),
        message.from(),
        message.subject(),
        Location.after(entries),
        entries.stream()
            .map(
                entry ->
                    new TracedEntry(
                        EntryView.of(line.account(), entry),
                        MessageHistory.undone(entry, entries),
                        entry.decision().reasons()))
            .toList(),
        message);
  }

  private static List<Entry> entriesOf(MergedHistory.Line line) {
    MessageSnapshot message = line.entry().message();
    SortedMap<Long, Entry> entries = new TreeMap<>(Map.of(line.entry().id(), line.entry()));
    Set<String> asked = new HashSet<>();
    Set<String> names = Set.of(message.identity());
    // An edited version has an identity of its own, and belongs to the same trace.
    while (asked.addAll(names)) {
      line.journal().known(names).values().stream()
          .flatMap(List::stream)
          .filter(entry -> !twin(entry.message(), message))
          .forEach(entry -> entries.put(entry.id(), entry));
      names = new HashSet<>();
      for (Entry entry : entries.values()) {
        names.add(entry.message().identity());
        for (Step step : entry.steps()) {
          if (step.operation() instanceof Operation.Append append && append.edited()) {
            names.add(append.fingerprint());
          }
        }
      }
    }
    return List.copyOf(entries.values());
  }

  private static boolean twin(MessageSnapshot one, MessageSnapshot other) {
    return one.identity().equals(other.identity())
        && MessageHistory.twins(one, other)
        && MessageHistory.twins(other, one);
  }
}
