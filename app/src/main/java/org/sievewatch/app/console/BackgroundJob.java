package org.sievewatch.app.console;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.service.filing.Cancellation;
import org.sievewatch.agent.service.preview.PredictedOutcome;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;

/** Work that waits for a mail server. A page asks now and then how far it has come. */
public final class BackgroundJob implements PassListener {
  /**
   * What to show at the end.
   *
   * @param values the template's names and values, in turn
   */
  record Ending(String template, Object... values) {}

  private final String id = UUID.randomUUID().toString();
  private final String title;
  private final Cancellation cancellation = new Cancellation();
  private final Thread thread;
  private final Map<String, Integer> planned = new TreeMap<>();
  private volatile long done;
  private volatile long total;
  private volatile @Nullable Ending ending;

  BackgroundJob(String title, Function<BackgroundJob, Ending> work) {
    this.title = title;
    thread =
        new Thread(
            () -> {
              try {
                ending = work.apply(this);
              } catch (RuntimeException failure) {
                ending = new Ending("notice", "text", Routes.words(failure));
              }
            },
            "console job");
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  void await(Duration atMost) {
    try {
      thread.join(atMost.toMillis());
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void progress(long done, long total) {
    this.done = done;
    this.total = total;
  }

  @Override
  public void planned(Account account, Entry entry, @Nullable Outcome outcome) {
    if (entry.open()) {
      planned.merge(PredictedOutcome.of(entry, List.of()).words(), 1, Integer::sum);
    }
  }

  /** How many messages a dry run would do each thing to. Only for the job's own thread. */
  Map<String, Integer> plannedResults() {
    return planned;
  }

  Cancellation cancellation() {
    return cancellation;
  }

  Optional<Ending> ending() {
    return Optional.ofNullable(ending);
  }

  public String id() {
    return id;
  }

  public String title() {
    return title;
  }

  public long handled() {
    return done;
  }

  public long total() {
    return total;
  }
}
