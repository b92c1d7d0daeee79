package org.sievewatch.agent.service.preview;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.PreviewSession;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.runtime.Program;

/** Reads the folders of one preview, and gathers what the script would do to each message. */
final class PreviewReader {
  private final PreviewSession session;
  private final Account account;
  private final PreviewService.Request request;
  private final PreviewService.Observer observer;
  private final Preview preview;
  private final Set<Problem> problems = new LinkedHashSet<>();

  /**
   * The identities in the folders read so far. A filed copy of one of those messages is not shown
   * again.
   */
  private final Set<String> read = new HashSet<>();

  PreviewReader(
      PreviewSession session,
      Account account,
      PreviewService.Request request,
      PreviewService.Observer observer) {
    this.session = session;
    this.account = account;
    this.request = request;
    this.observer = observer;
    this.preview = new Preview(account.name(), request.script(), request.against());
  }

  void add(Problem problem) {
    problems.add(problem);
  }

  PreviewService.Result read(List<MailRange> ranges) {
    for (MailRange range : ranges) {
      PassReport report = read(range);
      problems.addAll(report.problems());
      // Above all, a refused password is not tried again.
      if (report.failure().isPresent()) {
        break;
      }
    }
    boolean failed =
        problems.stream().anyMatch(problem -> problem.severity() != Problem.Severity.NOTICE);
    return new PreviewService.Result(
        failed && preview.total() == 0 ? Optional.empty() : Optional.of(preview),
        List.copyOf(problems));
  }

  private PassReport read(MailRange range) {
    Map<MessageRef, PredictedOutcome> old = new HashMap<>();
    Program against = request.against();
    if (against != null) {
      // The old script's own errors are part of the comparison, and no fault of this run.
      PassReport report =
          session.preview(
              range,
              against,
              listener(
                  range,
                  (entry, outcome) -> old.put(entry.message().ref(), preview.shared(outcome))));
      if (report.severity().compareTo(Problem.Severity.FAILED) > 0) {
        return report;
      }
    }
    Set<String> here = new HashSet<>();
    PassReport report =
        session.preview(
            range,
            request.script(),
            listener(
                range,
                (entry, outcome) -> {
                  PredictedOutcome before = old.get(entry.message().ref());
                  boolean arrivedMeanwhile = against != null && before == null;
                  boolean copy =
                      range.asIfIn() != null && read.contains(entry.message().identity());
                  if (against != null) {
                    here.add(entry.message().identity());
                  }
                  if (!arrivedMeanwhile && !copy && preview.add(entry.message(), outcome, before)) {
                    observer.message(() -> PreviewedMessage.of(account, entry, outcome, before));
                  }
                }));
    read.addAll(here);
    return report;
  }

  private PassListener listener(MailRange range, BiConsumer<Entry, PredictedOutcome> each) {
    return new PassListener() {
      @Override
      public void planned(Account account, Entry entry, @Nullable Outcome outcome) {
        each.accept(
            range.asIfIn() == null ? entry : whereItIs(entry, range.mailbox()),
            PredictedOutcome.of(entry, outcome == null ? List.of() : outcome.fired()));
      }

      @Override
      public void progress(long done, long total) {
        observer.progress(done, total);
      }
    };
  }

  private static Entry whereItIs(Entry entry, String folder) {
    MessageSnapshot seen = entry.message();
    MessageSnapshot message =
        seen.as(
            seen.identity(), new MessageRef(folder, seen.ref().uidValidity(), seen.ref().uid()));
    return Entry.planned(entry.run(), entry.at(), message, entry.decision(), entry.steps());
  }
}
