package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Outcome;

/**
 * A fetched message, with what the journal knows of it. It keeps no parsed header: a batch of those
 * would outlive several garbage collections.
 */
public record Candidate(
    FetchedMessage fetched, MessageSnapshot snapshot, MessageHistory history, Trial trial) {
  /**
   * How a run on the header alone went. It has no outcome if it reached for the body, or was never
   * made.
   */
  public record Trial(@Nullable Outcome outcome, boolean askedForMarks) {
    public static final Trial NONE = new Trial(null, false);
  }

  /**
   * Set once an account has appended anything: only then can a message be known by its fingerprint.
   */
  public static final Mark APPENDS = new Mark("appends", Instant.parse("9999-01-01T00:00:00Z"));

  /**
   * The messages with their past. UIDs that were recorded before {@code numberedSince} mean
   * nothing.
   */
  public static List<Candidate> recognise(
      Journal journal, List<Candidate> strangers, Instant numberedSince) {
    boolean appends = journal.marked(APPENDS.key(), Instant.EPOCH);
    List<List<String>> keys = new ArrayList<>(strangers.size());
    List<String> all = new ArrayList<>(strangers.size());
    for (Candidate stranger : strangers) {
      List<String> own = stranger.keys(appends);
      keys.add(own);
      all.addAll(own);
    }
    Map<String, List<Entry>> known = journal.known(all);
    if (known.isEmpty()) {
      return strangers;
    }
    List<Candidate> recognised = new ArrayList<>(strangers.size());
    for (int index = 0; index < strangers.size(); index++) {
      Candidate stranger = strangers.get(index);
      List<Entry> entries =
          keys.get(index).stream()
              .flatMap(key -> known.getOrDefault(key, List.of()).stream())
              .distinct()
              .sorted(Comparator.comparingLong(Entry::id))
              .toList();
      recognised.add(
          new Candidate(
              stranger.fetched,
              stranger.snapshot,
              new MessageHistory(stranger.snapshot, entries, numberedSince),
              stranger.trial));
    }
    return recognised;
  }

  public Candidate tried(Trial result) {
    return new Candidate(fetched, snapshot, history, result);
  }

  private List<String> keys(boolean appends) {
    return appends
        ? List.of(
            snapshot.identity(),
            Identity.fingerprint(Identity.header(fetched), snapshot.received()))
        : List.of(snapshot.identity());
  }
}
