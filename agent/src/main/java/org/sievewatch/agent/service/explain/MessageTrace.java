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
import org.sievewatch.agent.service.history.MergedHistory;
import org.sievewatch.config.Account;

/**
 * All that the journal knows of one message.
 *
 * @param entries oldest first
 */
public record MessageTrace(Account account, MessageSnapshot message, List<Entry> entries) {
  /** The story of this line's message. */
  public static MessageTrace of(MergedHistory.Line line) {
    MessageSnapshot message = line.entry().message();
    SortedMap<Long, Entry> entries = new TreeMap<>(Map.of(line.entry().id(), line.entry()));
    Set<String> asked = new HashSet<>();
    Set<String> names = Set.of(message.identity());
    // An edited version has an identity of its own, and belongs to the same story.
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
    return new MessageTrace(line.account(), message, List.copyOf(entries.values()));
  }

  private static boolean twin(MessageSnapshot one, MessageSnapshot other) {
    return one.identity().equals(other.identity())
        && MessageHistory.twins(one, other)
        && MessageHistory.twins(other, one);
  }

  public boolean undone(Entry entry) {
    return MessageHistory.undone(entry, entries);
  }

  /** Where the steps that were carried out have left it; empty if it is expunged. */
  public List<Location> now() {
    return Location.after(entries);
  }
}
