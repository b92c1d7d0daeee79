package org.sievewatch.agent.filter.sink;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sievewatch.agent.filter.execute.Executor;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.MailSession;

/**
 * Finishes what the journal left open, a batch at a time, so that any amount of it fits into the
 * heap.
 */
final class Recovery {
  private static final int MOST_LOSSES = 8;

  /**
   * A command that is still running tells its own problems. After this long it is taken for killed.
   */
  private static final Duration COMMAND_ENDED = Duration.ofMinutes(10);

  private final AccountContext context;
  private final Journal journal;
  private final ReconnectingSession<MailSession> imap;
  private final StepRunner steps;
  private final ReportBuilder reportBuilder;
  private boolean waited;

  Recovery(
      AccountContext context,
      Journal journal,
      ReconnectingSession<MailSession> imap,
      StepRunner steps,
      ReportBuilder reportBuilder) {
    this.context = context;
    this.journal = journal;
    this.imap = imap;
    this.steps = steps;
    this.reportBuilder = reportBuilder;
  }

  void settle() {
    Set<Long> takenEarly = new HashSet<>();
    long above = 0;
    while (!imap.stopped() && !journal.backlog(Backlog.UNSETTLED, above, 1).isEmpty()) {
      try (Journal.Writer writer = journal.write()) {
        List<Entry> page =
            journal.backlog(Backlog.UNSETTLED, above, context.batchSizes().entries());
        if (page.isEmpty()) {
          return;
        }
        above = page.get(page.size() - 1).id();
        List<Entry> batch = withLaterLookalikes(page, takenEarly);
        if (!batch.isEmpty()) {
          settle(writer, batch);
        }
      }
    }
  }

  /** Reports the problems that a killed run, or a failed {@code on_error}, has left untold. */
  void reportUntold() {
    Instant ended = context.clock().instant().minus(COMMAND_ENDED);
    journal.forEach(
        Backlog.UNTOLD,
        entry -> {
          if (entry.run().kind().unattended() || entry.at().isBefore(ended)) {
            steps.report(entry);
          }
        });
  }

  /** Lookalikes are settled together, or one of them could claim another's copy. */
  private List<Entry> withLaterLookalikes(List<Entry> page, Set<Long> takenEarly) {
    long last = page.get(page.size() - 1).id();
    SortedMap<Long, Entry> batch = new TreeMap<>();
    page.stream()
        .filter(entry -> !takenEarly.contains(entry.id()))
        .forEach(entry -> batch.put(entry.id(), entry));
    if (page.size() == context.batchSizes().entries()) {
      Set<String> names = new HashSet<>();
      for (Entry entry : batch.values()) {
        names.add(entry.message().identity());
        names.addAll(entry.aliases());
      }
      journal.known(names).values().stream()
          .flatMap(List::stream)
          .filter(
              entry ->
                  entry.id() > last && Backlog.UNSETTLED.holds(entry) && takenEarly.add(entry.id()))
          .forEach(entry -> batch.put(entry.id(), entry));
    }
    return List.copyOf(batch.values());
  }

  private void settle(Journal.Writer writer, List<Entry> batch) {
    try {
      steps.resume(writer, batch, this::waitOnce);
    } catch (ServerFailure lost) {
      imap.survive(lost);
      settleApart(writer, batch, lost);
    }
  }

  /**
   * The wait is for commands from before this recovery, so one is enough until a connection is lost
   * again.
   */
  private void waitOnce(Duration time) {
    if (!waited) {
      context.sleeper().sleep(time);
      waited = true;
    }
  }

  /**
   * A step on which the server hangs up every time must hold back neither other steps nor new mail.
   */
  private void settleApart(Journal.Writer writer, List<Entry> batch, ServerFailure together) {
    Map<List<Object>, List<Entry>> alike = new LinkedHashMap<>();
    for (Entry entry : stillUnsettled(batch)) {
      List<Object> work =
          List.of(
              entry.steps().stream()
                  .filter(Step::open)
                  .map(step -> step.operation().kind())
                  .toList(),
              entry.destinations());
      alike.computeIfAbsent(work, unused -> new ArrayList<>()).add(entry);
    }
    int losses = alike.size() > 1 ? 0 : MOST_LOSSES;
    boolean left = false;
    for (List<Entry> entries : alike.values()) {
      try {
        if (losses < MOST_LOSSES) {
          steps.resume(writer, entries, context.sleeper());
        } else {
          left = true;
        }
      } catch (ServerFailure lost) {
        imap.survive(lost);
        losses++;
        left = true;
      }
    }
    if (left) {
      reportBuilder.add(together.problem());
      giveUp(writer, stillUnsettled(batch), together.problem().text());
    }
  }

  private List<Entry> stillUnsettled(List<Entry> batch) {
    return journal
        .find(
            HistoryQuery.ALL.withIds(batch.stream().map(Entry::id).toList()).page(0, batch.size()))
        .stream()
        .filter(Backlog.UNSETTLED::holds)
        .sorted(Comparator.comparingLong(Entry::id))
        .toList();
  }

  /** Ends the open steps that have run out of time without ever getting an answer. */
  private void giveUp(Journal.Writer writer, List<Entry> entries, String why) {
    Instant limit = context.clock().instant().minus(Executor.RETRY_PERIOD);
    Note note = Note.Kind.GIVEN_UP.of().because(Note.Kind.CONNECTION_LOST.of(why));
    List<Entry> overdue =
        entries.stream()
            .filter(entry -> entry.at().isBefore(limit))
            .map(entry -> entry.ended(Step.Progress.FAILED, note))
            .toList();
    writer.record(overdue, List.of());
    overdue.forEach(steps::ended);
  }
}
