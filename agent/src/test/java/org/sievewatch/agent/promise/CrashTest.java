package org.sievewatch.agent.promise;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.filter.session.BatchSizes;

/**
 * Each scenario is played, played again, and then interrupted at every journal write and every
 * command to a server; it must always come to the same end, also in batches of 1 and 2. {@code
 * -Dscenario=WORDS} picks some.
 *
 * <p>Small batches on a server that lacks MOVE or UIDPLUS are half of all plays, so those get a
 * tenth of their interruptions. {@code -Dcrash.whole=true} plays them all.
 */
class CrashTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final List<BatchSizes> SMALL = List.of(BatchSizes.all(1), BatchSizes.all(2));

  private static final boolean WHOLE = Boolean.parseBoolean(System.getProperty("crash.whole"));

  /** A play waits for its servers much of the time. */
  private static final ExecutorService PLAYERS =
      Executors.newFixedThreadPool(2 * Runtime.getRuntime().availableProcessors());

  @AfterAll
  static void stop() {
    PLAYERS.shutdown();
  }

  private static Void interrupt(Trial trial, Interruption how, List<AssertionError> failures) {
    try {
      trial.interrupt(BENCH, how);
    } catch (AssertionError failure) {
      failures.add(failure);
    }
    return null;
  }

  /** A scenario with one message goes the same way at any batch size, and is interrupted once. */
  private static List<Trial> distinctTrials(Scenario scenario) {
    List<Trial> trials = new ArrayList<>(Trial.onEveryServer(BENCH, scenario, BatchSizes.DEFAULT));
    for (BatchSizes sizes : SMALL) {
      for (Trial trial : Trial.onEveryServer(BENCH, scenario, sizes)) {
        if (trials.stream().noneMatch(trial::wentLike)) {
          trials.add(trial);
        }
      }
    }
    return trials;
  }

  static List<Scenario> scenarios() {
    return Scenario.all();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("scenarios")
  void survivesAnInterruption(Scenario scenario) {
    Random random = new Random(scenario.toString().hashCode());
    List<Trial> trials = new ArrayList<>(Trial.onEveryServer(BENCH, scenario, BatchSizes.DEFAULT));
    SMALL.forEach(sizes -> trials.add(Trial.onFullServer(BENCH, scenario, sizes)));
    Trial trial = trials.get(random.nextInt(trials.size()));
    List<Interruption> all = trial.interruptions();
    trial.interrupt(BENCH, all.get(random.nextInt(all.size())));
  }

  @Tag("long")
  @ParameterizedTest(name = "{0}")
  @MethodSource("scenarios")
  void survivesEveryInterruption(Scenario scenario)
      throws InterruptedException, ExecutionException {
    List<AssertionError> failures = new CopyOnWriteArrayList<>();
    Random random = new Random(scenario.toString().hashCode());
    List<Callable<Void>> plays = new ArrayList<>();
    for (Trial trial : distinctTrials(scenario)) {
      for (Interruption how : trial.interruptions()) {
        if (WHOLE || !trial.hasSmallBatchesOnLesserServer() || random.nextInt(10) == 0) {
          plays.add(() -> interrupt(trial, how, failures));
        }
      }
    }
    for (Future<Void> play : PLAYERS.invokeAll(plays)) {
      play.get();
    }
    if (!failures.isEmpty()) {
      String all =
          failures.stream()
              .map(failure -> failure.getMessage().lines().findFirst().orElse(""))
              .collect(Collectors.joining("\n"));
      throw new AssertionError(
          failures.size() + " interruptions end wrongly:\n" + all, failures.get(0));
    }
  }
}
