package org.sievewatch.agent.pass;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.plan.Identity;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Decision;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Fetched;
import org.sievewatch.agent.ports.Pending;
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
    long uidNext = Math.max(mailbox.state().uidNext(), uids.get(uids.size() - 1) + 1);
    List<Fetched> guessed = start.fetched();
    Pending<List<Fetched>> next =
        guessed != null ? () -> guessed : mailbox.readAhead(batch(mailbox, uids, 0));
    desk.listener().progress(dealtWith, total);
    for (int from = 0; from < uids.size(); ) {
      if (link.stopped()) {
        return false;
      }
      List<Fetched> fetched = next.get();
      List<Long> batch = Fetched.covered(batch(mailbox, uids, from), fetched);
      from += batch.size();
      if (from < uids.size()) {
        next = mailbox.readAhead(batch(mailbox, uids, from));
      }
      filter(mailbox, batch, fetched, uidNext);
      dealtWith += batch.size();
      desk.listener().progress(dealtWith, total);
    }
    return true;
  }

  private static List<Long> batch(Mailbox mailbox, List<Long> uids, int from) {
    return uids.subList(from, Math.min(from + mailbox.batchSize(), uids.size()));
  }

  private void filter(Mailbox mailbox, List<Long> batch, List<Fetched> fetched, long uidNext) {
    Set<Long> unread = new HashSet<>(batch);
    List<Fetched> standing = new ArrayList<>(fetched.size());
    for (Fetched message : fetched) {
      if (unread.remove(message.uid()) && !Identity.deleted(message.flags())) {
        standing.add(message);
      }
    }
    try (Desk.Turn turn = desk.turn()) {
      List<Candidate> candidates =
          Candidate.recognise(
              scope.remembers() ? parts.journal() : null,
              mailbox,
              standing,
              uidNext,
              scope.numberedSince());
      List<Decided> decided = new ArrayList<>(candidates.size());
      int filtered = decide(mailbox, candidates, decided, unread, turn);
      // The cursor steps over a message that has vanished, but never silently over one that is
      // there.
      Set<Long> unreadable = mailbox.open().existing(unread.stream().sorted().toList());
      Set<Long> later = new HashSet<>(unreadable);
      for (long uid : scope.hopeless(unreadable)) {
        later.remove(uid);
        decided.add(
            givenUp(new Spot(mailbox.folder(), mailbox.state().uidValidity(), uid), uidNext, turn));
      }
      later.forEach(uid -> unreadable(mailbox.folder(), uid));
      turn.commit(decided, filtered, () -> scope.advance(batch, later));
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
