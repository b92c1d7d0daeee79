package org.sievewatch.agent.filter.pass;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.decide.AccountFolders;
import org.sievewatch.agent.filter.decide.Decider;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.lists.LearnedLists;
import org.sievewatch.agent.filter.lists.ListRules;
import org.sievewatch.agent.filter.report.EntryProblems;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.PlannedEntry;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.runtime.Program;

/** The loop: fetch a batch, decide it, hand it to the sink. */
public final class Pass {
  private static final Duration SHORT_WAIT = Duration.ofSeconds(1);

  /** Nothing of a batch is filed until all of it is decided, and a program may take seconds. */
  private static final int BATCH_WITH_PROGRAMS = 25;

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final PlanSink sink;
  private final MessageSelector selector;
  private final Decider decider;
  private final ListRules lists;
  private final int mostAtOnce;
  private long dealtWith;
  private List<Long> journalSeen = List.of();

  public Pass(
      AccountContext context,
      ScriptSupport support,
      LearnedLists learned,
      ReconnectingSession<?> imap,
      PlanSink sink,
      MessageSelector selector,
      Program program,
      Account.Discard discard) {
    this.context = context;
    this.imap = imap;
    this.sink = sink;
    this.selector = selector;
    this.decider =
        new Decider(
            context,
            support,
            learned,
            program,
            new AccountFolders(context, imap, discard),
            sink,
            selector);
    this.mostAtOnce =
        program.references().stream()
                .anyMatch(each -> each.kind() == Reference.Kind.DECIDING_PROGRAM)
            ? BATCH_WITH_PROGRAMS
            : Integer.MAX_VALUE;
    this.lists = new ListRules(context, imap, learned);
  }

  /**
   * Goes through the selected mail, or on from where a lost connection left it. Returns false if it
   * was stopped.
   */
  public boolean run() {
    journalSeen = journalState();
    MessageSelector.Start start = selector.start(decider.fields());
    MailboxReader mailbox = start.mailbox();
    List<Long> uids = start.uids();
    if (uids.isEmpty()) {
      return true;
    }
    long total = dealtWith + uids.size();

    sink.listener().progress(dealtWith, total);
    Batch batch = Batch.first(start, mostAtOnce);
    for (boolean first = true; batch != null; first = false) {
      if (imap.stopped()) {
        return false;
      }
      stopAtLimit(decider.nextBatch());
      Batch next = batch.next();
      if (first && next != null && !imap.recovering()) {
        // No earlier batch is being carried out yet, so the server is free to fetch the second.
        next.ask();
      }
      filter(mailbox, batch, next);
      stopAtLimit(decider.limitReached());
      dealtWith += batch.uids().size();
      sink.listener().progress(dealtWith, total);
      batch = next;
    }
    return true;
  }

  private void stopAtLimit(Optional<String> why) {
    if (why.isPresent()) {
      throw selector.stoppedByLimit(why.get());
    }
  }

  private void filter(MailboxReader mailbox, Batch batch, @Nullable Batch next) {
    batch.candidates(decider);
    Instant asked = context.clock().instant();
    try (PlanSink.Turn turn = sink.turn()) {
      turn.expectSameDestinations();
      List<Candidate> candidates = withHistory(batch);
      if (mayBeStale(candidates, Duration.between(asked, turn.at()))) {
        batch.readAgain();
        candidates = withHistory(batch);
      }
      Set<Long> unread = batch.unread();
      Set<Long> arriving = stillArriving(candidates);
      if (!arriving.isEmpty()) {
        candidates =
            candidates.stream().filter(each -> !arriving.contains(each.fetched().uid())).toList();
        sink.reportBuilder().comeBackSoon();
      }
      lists.fromBatch(selector, candidates, turn);
      List<PlannedEntry> decided = new ArrayList<>(candidates.size());
      int filtered = decide(mailbox, candidates, decided, unread, turn);
      // The cursor steps over a message that has vanished, but never silently over one that is
      // there.
      Set<Long> unreadable =
          mailbox
              .open()
              .existing(
                  unread.stream()
                      .filter(uid -> !decider.waiting().contains(uid))
                      .sorted()
                      .toList());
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
      later.addAll(decider.waiting());
      later.addAll(arriving);
      turn.prepare(decided);

      Batch overlapping = imap.recovering() ? null : next;
      if (overlapping != null) {
        // The server fetches the next batch while this one is written to the journal.
        overlapping.ask();
      }
      turn.commit(filtered, selector.advance(batch.uids(), later));
      if (overlapping != null) {
        // The script runs on the next batch's headers while the server moves this one.
        overlapping.candidates(decider);
      }
      turn.finish();
      turn.retried(
          candidates.stream()
              .filter(candidate -> !unread.contains(candidate.fetched().uid()))
              .filter(candidate -> !decider.passedOver().contains(candidate.fetched().uid()))
              .filter(selector::endsRetry)
              .flatMap(candidate -> candidate.history().toRetry().stream())
              .map(Entry::id)
              .toList());
      journalSeen = journalState();
    }
  }

  /** What another account has yet to read back is left where it is. */
  private Set<Long> stillArriving(List<Candidate> candidates) {
    Instant givenUp = context.clock().instant().minus(Executor.RETRY_PERIOD);
    Set<Long> uids = new HashSet<>();
    for (Candidate candidate : candidates) {
      if (candidate.history().stillArriving(givenUp)) {
        uids.add(candidate.fetched().uid());
      }
    }
    return uids;
  }

  private List<Candidate> withHistory(Batch batch) {
    List<Candidate> fetched = batch.candidates(decider);
    return selector.remembers()
        ? Candidate.withHistory(context, fetched, selector.numberedSince())
        : fetched;
  }

  /**
   * A batch is read before the lock is taken. Meanwhile another run may have changed its flags or
   * moved it, and during a long wait so may its owner.
   */
  private boolean mayBeStale(List<Candidate> candidates, Duration waited) {
    return waited.compareTo(SHORT_WAIT) > 0
        || (candidates.stream().anyMatch(candidate -> !candidate.history().unknown())
            && !journalState().equals(journalSeen));
  }

  /** Differs once another run has planned or finished something. */
  private List<Long> journalState() {
    return selector.takesKnownMail()
        ? List.of(
            context.journal().find(HistoryQuery.ALL.page(0, 1)).stream().mapToLong(Entry::id).sum(),
            (long) context.journal().count(Backlog.OPEN))
        : List.of();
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
    List<Decider.Selected> selected = new ArrayList<>(candidates.size());
    for (Candidate candidate : candidates) {
      MessageSelector.Treatment treatment =
          selector.treatment(candidate.fetched(), candidate.history());
      if (treatment instanceof MessageSelector.Treatment.Run terms) {
        // A run that meets a message again, in the folder that it filed it into, would take it for
        // its own duplicate.
        if (!terms.ownMarks()
            || terms.event() != null
            || !candidate.history().decidedIn(turn.run())) {
          selected.add(new Decider.Selected(candidate, terms));
        }
      } else if (treatment instanceof MessageSelector.Treatment.Leave leave) {
        entries.add(
            noted(
                candidate.snapshot(), Decision.noted(Decision.Kind.LEFT_ALONE, leave.why()), turn));
      }
    }
    Map<Long, PlannedEntry> decided = decider.decide(mailbox, selected, turn);
    List<Mark> marks = new ArrayList<>();
    for (Decider.Selected message : selected) {
      PlannedEntry one = decided.get(message.candidate().fetched().uid());
      if (one == null) {
        if (!decider.passedOver().contains(message.candidate().fetched().uid())) {
          unread.add(message.candidate().fetched().uid());
        }
      } else if (selector.recordsInaction(message.candidate().history())
          || !one.entry().steps().stream()
              .allMatch(step -> step.operation() instanceof Operation.Remember)) {
        entries.add(one);
      } else {
        // The message stays as it is, so its marks wait for nothing and need no entry.
        one.entry().steps().stream()
            .map(step -> (Operation.Remember) step.operation())
            .forEach(mark -> marks.add(new Mark(mark.key(), mark.expires())));
      }
    }
    turn.mark(marks);
    return decided.size();
  }

  private void unreadable(String folder, long uid) {
    Optional<String> local = decider.localTrouble(uid);
    if (local.isPresent()) {
      sink.reportBuilder()
          .add(
              new Problem(
                  Problem.Severity.DEFERRED,
                  "no room " + folder,
                  "UID "
                      + uid
                      + " in "
                      + folder
                      + ": "
                      + local.get()
                      + ". Other mail is filed; this is set aside for the next run."));
      return;
    }
    String cause = "unreadable " + folder;
    sink.reportBuilder()
        .add(
            cause,
            uid,
            count ->
                new Problem(
                    Problem.Severity.DEFERRED,
                    cause,
                    "the server does not send "
                        + Wording.messages(count)
                        + " in "
                        + folder
                        + " (UID "
                        + uid
                        + (count > 1 ? " and others" : "")
                        + "). Other mail is filed; this is set aside for the next run."));
  }

  private PlannedEntry givenUp(MessageRef ref, long uidNext, PlanSink.Turn turn) {
    Note note = Note.Kind.UNREADABLE_FOR_DAYS.of(Long.toString(ref.uid()), ref.mailbox());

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
    // Nothing can be done with it until the server sends it, so it does not wait for retry.
    Entry entry =
        noted(unknown, Decision.noted(Decision.Kind.ERROR, note), turn)
            .entry()
            .with(Entry.FollowUp.RETRY, false);
    EntryProblems.addError(entry, sink.reportBuilder());
    return new PlannedEntry(entry, null);
  }

  private static PlannedEntry noted(
      MessageSnapshot message, Decision decision, PlanSink.Turn turn) {
    return new PlannedEntry(
        Entry.planned(turn.run(), turn.at(), message, decision, List.of()), null);
  }
}
