package org.sievewatch.agent.pass;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.plan.Plan;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Decision;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.Sighting;
import org.sievewatch.agent.ports.Spot;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;

/** The loop: fetch a batch, decide it, hand it to the desk. */
final class Pass {
  private final Parts parts;
  private final Link link;
  private final Desk desk;
  private final Scope scope;
  private final Decider decider;
  private long dealtWith;

  /** Where the last batch went; the next mostly goes there too. */
  private Set<String> destinations = Set.of();

  Pass(Parts parts, Link link, Desk desk, Scope scope, Program program, Account.Discard discard) {
    this.parts = parts;
    this.link = link;
    this.desk = desk;
    this.scope = scope;
    this.decider =
        new Decider(parts, program, new AccountFolders(parts, link, discard), desk.tally());
  }

  /**
   * Goes through the scope, or on from where a lost connection left it. Returns false if it was
   * stopped.
   */
  boolean run() {
    Scope.Start start = scope.start(decider.fields());
    Mailbox mailbox = start.mailbox();
    List<Long> uids = start.uids();
    if (uids.isEmpty()) {
      return true;
    }
    long total = dealtWith + uids.size();

    desk.listener().progress(dealtWith, total);
    Batch batch = Batch.first(start);
    for (boolean first = true; batch != null; first = false) {
      if (link.stopped()) {
        return false;
      }
      Batch next = batch.next();
      if (first && next != null && !link.wary()) {
        next.ask(); // Later batches are decided while the one before is carried out; this one has
        // none before it.
      }
      filter(mailbox, batch, next);
      dealtWith += batch.uids().size();
      desk.listener().progress(dealtWith, total);
      batch = next;
    }
    return true;
  }

  private void filter(Mailbox mailbox, Batch batch, @Nullable Batch next) {
    Set<Long> unread = batch.unread();
    List<Candidate> strangers = batch.strangers(decider);
    try (Desk.Turn turn = desk.turn()) {
      if (!destinations.isEmpty() && !parts.readOnly() && !link.wary()) {
        link.connection().foresee(destinations);
      }
      List<Candidate> candidates =
          scope.remembers()
              ? Candidate.recognise(parts.journal(), strangers, scope.numberedSince())
              : strangers;
      List<Decided> decided = new ArrayList<>(candidates.size());
      int filtered = decide(mailbox, candidates, decided, unread, turn);
      // The cursor steps over a message that has vanished, but never silently over one that is
      // there.
      Set<Long> unreadable = mailbox.open().existing(unread.stream().sorted().toList());
      Set<Long> later = new HashSet<>(unreadable);
      for (long uid : scope.hopeless(unreadable)) {
        later.remove(uid);
        decided.add(
            givenUp(
                new Spot(mailbox.folder(), mailbox.state().uidValidity(), uid),
                batch.uidNext(),
                turn));
      }
      later.forEach(uid -> unreadable(mailbox.folder(), uid));
      if (next != null) {
        destinations = Plan.unseenFolders(decided.stream().map(Decided::entry).toList());
      }
      turn.commit(
          decided,
          filtered,
          () -> {
            overlap(next);
            return scope.advance(batch.uids(), later);
          });
    }
  }

  /**
   * The server fetches the next batch while the journal is written, and moves this one while the
   * script runs on the next.
   */
  private void overlap(@Nullable Batch next) {
    link.connection().meanwhile(null);
    if (next != null && !link.wary()) {
      next.ask();
      link.connection().meanwhile(() -> next.strangers(decider));
    }
  }

  /**
   * Adds to {@code entries}, and to {@code unread} those whose body could not be read. Returns how
   * many the script decided.
   */
  private int decide(
      Mailbox mailbox,
      List<Candidate> candidates,
      List<Decided> entries,
      Set<Long> unread,
      Desk.Turn turn) {
    List<Decider.Admitted> admitted = new ArrayList<>(candidates.size());
    for (Candidate candidate : candidates) {
      Scope.Admission admission = scope.admit(candidate.fetched(), candidate.past());
      if (admission instanceof Scope.Admission.Run terms) {
        // A run that meets a message again, in the folder that it filed it into, would take it for
        // its own duplicate.
        if (!terms.ownMarks() || !candidate.past().metBy(turn.run())) {
          admitted.add(new Decider.Admitted(candidate, terms));
        }
      } else if (admission instanceof Scope.Admission.Leave leave) {
        entries.add(
            noted(
                candidate.sighting(), Decision.noted(Decision.Kind.LEFT_ALONE, leave.why()), turn));
      }
    }
    Map<Long, Decided> decided = decider.decide(mailbox, admitted, turn);
    for (Decider.Admitted message : admitted) {
      Decided one = decided.get(message.candidate().fetched().uid());
      if (one == null) {
        unread.add(message.candidate().fetched().uid());
      } else if (!one.entry().steps().isEmpty()
          || scope.recordsInaction(message.candidate().past())) {
        entries.add(one);
      }
    }
    return decided.size();
  }

  private void unreadable(String folder, long uid) {
    String cause = "unreadable " + folder;
    desk.tally()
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

  private Decided givenUp(Spot spot, long uidNext, Desk.Turn turn) {
    String why =
        "the server has not handed out UID "
            + spot.uid()
            + " in "
            + spot.mailbox()
            + " for three days, so it stays there unfiltered";
    desk.tally()
        .add(new Problem(Problem.Severity.FAILED, why, why + ". Look at it in a mail client."));
    Sighting unknown =
        new Sighting(
            "unread:" + spot.uidValidity() + ":" + spot.uid(),
            spot,
            uidNext,
            Instant.EPOCH,
            List.of(),
            "",
            "",
            "");
    return noted(unknown, Decision.noted(Decision.Kind.ERROR, why), turn);
  }

  private static Decided noted(Sighting message, Decision decision, Desk.Turn turn) {
    return new Decided(
        new Entry(0, turn.run(), turn.at(), message, decision, List.of(), false), null);
  }
}
