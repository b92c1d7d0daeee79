package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Message;

/**
 * A fetched message, with what the journal knows of it. It keeps no parsed header: a batch of those
 * would outlive several garbage collections.
 */
public record Candidate(
    FetchedMessage fetched, MessageSnapshot snapshot, MessageHistory history, Trial trial) {
  /**
   * How a run on the header alone went. It has no outcome if it reached for the body, or asked a
   * list that is behind.
   *
   * @param provisional whether it asked something that may have changed by its message's turn
   */
  public record Trial(boolean made, @Nullable Outcome outcome, boolean provisional) {
    public static final Trial NONE = new Trial(false, null, false);
    public static final Trial NEEDS_BODY = new Trial(true, null, false);
    public static final Trial WAITS = new Trial(true, null, true);
  }

  /** A fetched message whose history has not been looked up yet. */
  public static Candidate of(
      MailboxReader mailbox, FetchedMessage message, Message header, long uidNext) {
    MessageSnapshot snapshot = mailbox.snapshot(message, header, uidNext);
    return new Candidate(
        message, snapshot, new MessageHistory(snapshot, List.of(), Instant.EPOCH), Trial.NONE);
  }

  /**
   * The messages with their history. UIDs that were recorded before {@code numberedSince} mean
   * nothing.
   */
  public static List<Candidate> withHistory(
      AccountContext context, List<Candidate> candidates, Instant numberedSince) {
    JournalReader journal = context.journal();
    String account = Incoming.login(context.account());
    Map<String, List<Incoming>> incoming =
        journal.hasIncoming(account)
            ? journal.incoming(
                account, candidates.stream().flatMap(Candidate::incomingKeys).distinct().toList())
            : Map.of();
    boolean appends = journal.marked(Identity.APPENDS.key(), Instant.EPOCH);
    List<List<String>> keys = new ArrayList<>(candidates.size());
    List<String> all = new ArrayList<>(candidates.size());
    for (Candidate candidate : candidates) {
      List<String> own = candidate.keys(appends);
      keys.add(own);
      all.addAll(own);
    }
    Map<String, List<Entry>> known = journal.known(all);
    if (known.isEmpty() && incoming.isEmpty()) {
      return candidates;
    }
    List<Candidate> recognised = new ArrayList<>(candidates.size());
    for (int index = 0; index < candidates.size(); index++) {
      Candidate candidate = candidates.get(index);
      List<Entry> entries =
          keys.get(index).stream()
              .flatMap(key -> known.getOrDefault(key, List.of()).stream())
              .distinct()
              .sorted(Comparator.comparingLong(Entry::id))
              .toList();
      recognised.add(
          new Candidate(
              candidate.fetched,
              candidate.snapshot,
              new MessageHistory(
                  candidate.snapshot,
                  entries,
                  numberedSince,
                  incoming.isEmpty() ? List.of() : candidate.incomingAmong(incoming)),
              candidate.trial));
    }
    return recognised;
  }

  public Candidate tried(Trial result) {
    return new Candidate(fetched, snapshot, history, result);
  }

  private List<String> keys(boolean appends) {
    return appends ? List.of(snapshot.identity(), fingerprint()) : List.of(snapshot.identity());
  }

  private Stream<String> incomingKeys() {
    return Stream.of(fingerprint(), Incoming.keyOf(snapshot.messageId()));
  }

  /** A Message-ID alone counts only at a spot where a copy may be that has not been read back. */
  private List<Incoming> incomingAmong(Map<String, List<Incoming>> steps) {
    return Stream.concat(
            steps.getOrDefault(fingerprint(), List.of()).stream(),
            steps.getOrDefault(Incoming.keyOf(snapshot.messageId()), List.of()).stream()
                .filter(step -> step.placed(snapshot.ref())))
        .distinct()
        .toList();
  }

  private String fingerprint() {
    return Identity.fromServer(snapshot.identity())
        ? Identity.fingerprint(Identity.header(fetched), snapshot.received())
        : Identity.withoutSize(snapshot.identity());
  }
}
