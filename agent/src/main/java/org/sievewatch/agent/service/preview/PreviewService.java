package org.sievewatch.agent.service.preview;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.PreviewSession;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.runtime.Program;

/** Says what a script would do to real mail. It changes nothing, on the server or in the state. */
public record PreviewService(ReadOnlyWiring wiring) {
  /**
   * What to try.
   *
   * @param against if given, only the messages whose result differs from that under it are shown
   * @param mailboxes empty for the watched ones
   * @param last only so many of the newest in each folder; 0 for all
   */
  public record Request(
      Program script, @Nullable Program against, List<String> mailboxes, int last) {}

  /**
   * How a preview went.
   *
   * @param preview empty if a fault came before any message
   */
  public record Result(Optional<Preview> preview, List<Problem> problems) {}

  /** Hears of a preview as it goes. */
  public interface Observer {
    default void message(Supplier<PreviewedMessage> message) {}

    default void progress(long done, long total) {}
  }

  public Result preview(Account account, Request request, Observer observer) {
    Preview preview = new Preview(account.name(), request.script(), request.against());
    Set<Problem> problems = new LinkedHashSet<>();
    try (PreviewSession session = wiring.filter(account).newPreviewSession()) {
      for (String folder :
          request.mailboxes().isEmpty() ? account.mailboxes() : request.mailboxes()) {
        PassReport report =
            read(
                session,
                account,
                MailRange.newest(folder, request.last()),
                request,
                preview,
                observer);
        problems.addAll(report.problems());
        // Above all, a refused password is not tried again.
        if (report.failure().isPresent()) {
          break;
        }
      }
    }
    boolean failed =
        problems.stream().anyMatch(problem -> problem.severity() != Problem.Severity.NOTICE);
    return new Result(
        failed && preview.total() == 0 ? Optional.empty() : Optional.of(preview),
        List.copyOf(problems));
  }

  private static PassReport read(
      PreviewSession session,
      Account account,
      MailRange range,
      Request request,
      Preview preview,
      Observer observer) {
    Map<MessageRef, PredictedOutcome> old = new HashMap<>();
    Program against = request.against();
    if (against != null) {
      // The old script's own errors are part of the comparison, and no fault of this run.
      PassReport report =
          session.preview(
              range,
              against,
              listener(
                  observer,
                  (entry, outcome) -> old.put(entry.message().ref(), preview.shared(outcome))));
      if (report.severity().compareTo(Problem.Severity.FAILED) > 0) {
        return report;
      }
    }
    return session.preview(
        range,
        request.script(),
        listener(
            observer,
            (entry, outcome) -> {
              PredictedOutcome before = old.get(entry.message().ref());
              boolean arrivedMeanwhile = against != null && before == null;
              if (!arrivedMeanwhile && preview.add(entry.message(), outcome, before)) {
                observer.message(() -> PreviewedMessage.of(account, entry, outcome, before));
              }
            }));
  }

  private static PassListener listener(
      Observer observer, BiConsumer<Entry, PredictedOutcome> each) {
    return new PassListener() {
      @Override
      public void planned(Account account, Entry entry, @Nullable Outcome outcome) {
        each.accept(
            entry, PredictedOutcome.of(entry, outcome == null ? List.of() : outcome.fired()));
      }

      @Override
      public void progress(long done, long total) {
        observer.progress(done, total);
      }
    };
  }
}
