package org.sievewatch.agent.promise;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.testing.imap.Quirk;

/**
 * Deliveries, the user's own moves and deletions, drags that steer, timers, faults and restarts in
 * a seeded order, against a model of where each message belongs. Unlike a scenario, it also breaks
 * the recovery from a fault.
 */
class ModelTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  static IntStream fewSeeds() {
    return IntStream.range(0, 8);
  }

  static IntStream manySeeds() {
    return IntStream.range(8, 200);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("fewSeeds")
  void everyMessageEndsWhereTheModelSays(int seed) {
    live(seed);
  }

  @Tag("long")
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("manySeeds")
  void everyMessageEndsWhereTheModelSaysInManyLives(int seed) {
    live(seed);
  }

  private static void live(int seed) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    List<Quirk> quirks =
        Stream.of(
                Quirk.OBJECTID,
                Quirk.COPYUID_WRONG,
                Quirk.COPYUID_TAGGED,
                Quirk.SPLIT_FETCH,
                Quirk.EXPUNGE_ISSUED,
                Quirk.UNSOLICITED_FETCH)
            .filter(quirk -> random.nextInt(3) == 0)
            .toList();
    Rig.Kind kind = Rig.Kind.values()[seed % Rig.Kind.values().length];
    try (Rig rig = new Rig(BENCH, kind.with(quirks))) {
      Life life = new Life(rig, random, !quirks.contains(Quirk.COPYUID_WRONG));
      try {
        for (int i = 0; i < 100; i++) {
          life.step();
        }
        life.end();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            "seed " + seed + " on " + kind + quirks + ": " + e.getMessage() + "\n" + life, e);
      }
    }
  }
}
