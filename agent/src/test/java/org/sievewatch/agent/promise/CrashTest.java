package org.sievewatch.agent.promise;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.testing.imap.Quirk;

/**
 * Each scenario is played, played again, and then interrupted at every journal write and every
 * command to a server; it must always come to the same end. {@code -Dscenario=WORDS} picks some.
 */
class CrashTest {
  @RegisterExtension static final Bench BENCH = new Bench();

  private static final int SAMPLE = 3;

  static List<Scenario> scenarios() {
    return Scenario.all();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("scenarios")
  void survivesASampleOfInterruptions(Scenario scenario) {
    Random random = new Random(scenario.toString().hashCode());
    Trial.undisturbed(BENCH, scenario, Rig.Kind.FULL);
    List<Rig.Kind> kinds = kinds(scenario);
    Trial trial = Trial.undisturbed(BENCH, scenario, kinds.get(random.nextInt(kinds.size())));
    List<Interruption> all = trial.interruptions();
    Collections.shuffle(all, random);
    all.stream().limit(SAMPLE).forEach(how -> trial.interrupt(BENCH, how));
  }

  @Tag("long")
  @ParameterizedTest(name = "{0}")
  @MethodSource("scenarios")
  void survivesEveryInterruption(Scenario scenario) {
    List<AssertionError> failures = new ArrayList<>();
    for (Rig.Kind kind : kinds(scenario)) {
      Trial trial = Trial.undisturbed(BENCH, scenario, kind);
      for (Interruption how : trial.interruptions()) {
        try {
          trial.interrupt(BENCH, how);
        } catch (AssertionError failure) {
          failures.add(failure);
        }
      }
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

  /** Every server with labels has MOVE and UIDPLUS. */
  private static List<Rig.Kind> kinds(Scenario scenario) {
    return scenario.quirks().contains(Quirk.LABELS)
        ? List.of(Rig.Kind.FULL)
        : List.of(Rig.Kind.values());
  }
}
