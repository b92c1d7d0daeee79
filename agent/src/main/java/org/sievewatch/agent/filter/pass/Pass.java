package org.sievewatch.agent.filter.pass;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.decide.AccountFolders;
import org.sievewatch.agent.filter.decide.Decider;
import org.sievewatch.agent.filter.plan.Plan;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.PlannedEntry;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;

/** The loop: fetch a batch, decide it, hand it to the desk. */
public final class Pass {
  private final Parts parts;
  private final ReconnectingSession link;
  private final PlanSink sink;
  private final MessageSelector selector;
  private final Decider decider;
  private long dealtWith;

  /** Where the last batch went; the next mostly goes there too. */
  private Set<String> destinations = Set.of();

  public Pass(
      Parts parts,
      ReconnectingSession link,
      PlanSink sink,
      MessageSelector selector,
      Program program,
      Account.Discard discard) {
    this.parts = parts;
    this.link = link;
    this.sink = sink;
    this.selector = selector;
    this.decider =
        new Decider(parts, program, new AccountFolders(parts, link, discard), sink.reportBuilder());
  }

  /**
   * Goes through the scope, or on from where a lost connection left it. Returns false if it was
   * stopped.
   */
  public boolean run() {
    MessageSelector.Start start = selector.start(decider.fields());
    MailboxReader mailbox = start.mailbox();
    List<Long> uids = start.uids();
    if (uids.isEmpty()) {
      return true;
    }
    long total = dealtWith + uids.size();

    sink.listener().progress(dealtWith, total);
    Batch batch = Batch.first(start);
    for (boolean first = true; batch != null; first = false) {
      if (link.stopped()) {
        return false;
      }
      Batch next = batch.next();
      if (first && next != null && !link.recovering()) {
        next.ask(); // Later batches are decided while the one before is carried out; this one has
        // none before it.
      }
      filter(mailbox, batch, next);
      dealtWith += batch.uids().size();
      sink.listener().progress(dealtWith, total);
      batch = next;
    }
    return true;
  }

  private void filter(MailboxReader mailbox, Batch batch, @Nullable Batch next) {
    Set<Long> unread = batch.unread();
    List<Candidate> strangers = batch.strangers(decider);
    try (PlanSink.Turn turn = sink.turn()) {
      if (!destinations.isEmpty() && !parts.readOnly() && !link.recovering()) {
        link.connection().prefetchTargets(destinations);
      }
      List<Candidate> candidates =
          selector.remembers()
              ? Candidate.recognise(parts.journal(), strangers, selector.numberedSince())
              : strangers;
      List<PlannedEntry> decided = new ArrayList<>(candidates.size());
      int filtered = decide(mailbox, candidates, decided, unread, turn);
      // The cursor steps over a message that has vanished, but never silently over one that is
      // there.
      Set<Long> unreadable = mailbox.open().existing(unread.stream().sorted().toList());
      Set<Long> later = new HashSet<>(unreadable);
      for (long uid : selector.toGiveUp(unreadable)) {
        later.remove(uid);
        decided.add(
            givenUp(
                new MessageRef(mailbox.folder(), mailbox.state().uidValidity(), uid),
                batch.uidNext(),
                turn));
      }
      later.forEach(uid -> unreadable(mailbox.folder(), uid));
      if (next != null) {
        destinations = Plan.unresolvedFolders(decided.stream().map(PlannedEntry::entry).toList());
      }
      turn.commit(
          decided,
          filtered,
          () -> {
            overlap(next);
            return selector.advance(batch.uids(), later);
          });
    }
  }

  /**
   * The server fetches the next batch while the journal is written, and moves this one while the
   * script runs on the next.
   */
  private void overlap(@Nullable Batch next) {
    link.connection().meanwhile(null);
    if (next != null && !link.recovering()) {
      next.ask();
      link.connection().meanwhile(() -> next.strangers(decider));
    }
  }

  /**
   * Adds to {@code entries}, and to {@code unread} those whose body could not be read. Returns how
   * many the script decided.
   */
  private int decide(
      MailboxReader mailbox,
      List<Candidate> candidates,
      List<PlannedEntry> entries,
      Set<Long> unread,
      PlanSink.Turn turn) {
    List<Decider.Admitted> admitted = new ArrayList<>(candidates.size());
    for (Candidate candidate : candidates) {
      MessageSelector.Admission admission =
          selector.admit(candidate.fetched(), candidate.history());
      if (admission instanceof MessageSelector.Admission.Run terms) {
        // A run that meets a message again, in the folder that it filed it into, would take it for
        // its own duplicate.
        if (!terms.ownMarks() || !candidate.history().metBy(turn.run())) {
          admitted.add(new Decider.Admitted(candidate, terms));
        }
      } else if (admission instanceof MessageSelector.Admission.Leave leave) {
        entries.add(
            noted(
                candidate.snapshot(), Decision.noted(Decision.Kind.LEFT_ALONE, leave.why()), turn));
      }
    }
    Map<Long, PlannedEntry> decided = decider.decide(mailbox, admitted, turn);
    for (Decider.Admitted message : admitted) {
      PlannedEntry one = decided.get(message.candidate().fetched().uid());
      if (one == null) {
        unread.add(message.candidate().fetched().uid());
      } else if (!one.entry().steps().isEmpty()
          || selector.recordsInaction(message.candidate().history())) {
        entries.add(one);
      }
    }
    return decided.size();
  }

  private void unreadable(String folder, long uid) {
    String cause = "unreadable " + folder;
    sink.reportBuilder()
        .add(
            cause,
            uid,
            count ->
                new Problem(
                    Problem.Severity.DEFERRED,
                    cause,
                    "the server does not hand out "
                        + Wording.messages(count)
                        + " in "
                        + folder
                        + " (UID "
                        + uid
                        + (count > 1 ? " and others" : "")
                        + "). Other mail is filed; this is set aside for the next run."));
  }

  private PlannedEntry givenUp(MessageRef ref, long uidNext, PlanSink.Turn turn) {
    String why =
        "the server has not handed out UID "
            + ref.uid()
            + " in "
            + ref.mailbox()
            + " for three days, so it stays there unfiltered";
    sink.reportBuilder()
        .add(new Problem(Problem.Severity.FAILED, why, why + ". Look at it in a mail client."));
    MessageSnapshot unknown =
        new MessageSnapshot(
            "unread:" + ref.uidValidity() + ":" + ref.uid(),
            ref,
            uidNext,
            Instant.EPOCH,
            List.of(),
            "",
            "",
            "");
    return noted(unknown, Decision.noted(Decision.Kind.ERROR, why), turn);
  }

  private static PlannedEntry noted(
      MessageSnapshot message, Decision decision, PlanSink.Turn turn) {
    return new PlannedEntry(
        new Entry(0, turn.run(), turn.at(), message, decision, List.of(), false), null);
  }
}
