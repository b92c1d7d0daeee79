package org.sievewatch.agent.filter.pass;

import java.util.List;
import org.sievewatch.agent.filter.decide.DueTimers;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.PlannedEntry;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.Backlog;

/** Wakes and expires the mail whose time has come, a batch at a time. */
public final class TimerPass {
  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final PlanSink sink;
  private final DueTimers timers;
  private long above;

  public TimerPass(AccountContext context, ReconnectingSession<?> imap, PlanSink sink) {
    this.context = context;
    this.imap = imap;
    this.sink = sink;
    this.timers = new DueTimers(context, imap, sink);
  }

  /** It asks only the journal. */
  public boolean hasWork() {
    return !context.journal().timers().due(context.clock().instant(), above, 1).isEmpty();
  }

  /** Tries again the moves that a server has refused permanently. */
  public void retry() {
    int size = context.batchSizes().entries();
    for (long after = 0; ; ) {
      try (PlanSink.Turn turn = sink.turn()) {
        List<Entry> page = context.journal().backlog(Backlog.TO_RETRY, after, size);
        turn.resume(
            page.stream()
                .filter(entry -> entry.decision().kind() == Decision.Kind.TIMER)
                .map(entry -> entry.with(Entry.FollowUp.RETRY, false).reopened())
                .toList());
        if (page.size() < size) {
          return;
        }
        after = page.get(size - 1).id();
      }
    }
  }

  /** Goes on from where a lost connection left it. */
  public void run() {
    while (!imap.stopped() && hasWork()) {
      try (PlanSink.Turn turn = sink.turn()) {
        // They are read under the lock, so a timer that an undo has just dropped is not among them.
        List<Timer> due =
            context.journal().timers().due(turn.at(), above, context.batchSizes().entries());
        if (due.isEmpty()) {
          return;
        }
        List<Entry> entries = timers.decide(due, turn);
        turn.prepare(entries.stream().map(entry -> new PlannedEntry(entry, null)).toList());
        above = due.get(due.size() - 1).entry().id();
        turn.commit(entries.size(), null);
        turn.finish();
      }
    }
  }
}
