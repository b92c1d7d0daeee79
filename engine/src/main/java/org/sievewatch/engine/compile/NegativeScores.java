package org.sievewatch.engine.compile;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Slot;

/**
 * Warns of a spam score that is compared as a number. What does not start with a digit is infinite
 * under {@code i;ascii-numeric} (RFC 4790 §9.1), and the cleanest mail has a score below zero.
 */
final class NegativeScores {
  /** The fields whose sign some test of the program looks at. */
  private static final Slot<Set<String>> SIGN_TESTED = new Slot<>(HashSet::new);

  private NegativeScores() {}

  /** {@code headers} are the fields that the test reads, in lower case. */
  static void check(Call call, List<String> headers, Arg keys) {
    List<String> scores = headers.stream().filter(NegativeScores::isScore).toList();
    if (scores.isEmpty()) {
      return;
    }
    Set<String> signTested = call.build().state(SIGN_TESTED);
    if (!call.has(":value")) {
      if (Objects.requireNonNullElse(keys.strings().constant(), List.<String>of()).stream()
          .anyMatch(key -> key.contains("-") || key.contains("\\d"))) {
        signTested.addAll(scores);
      }
    } else if (is(call, ":comparator", "i;ascii-numeric")
        && !is(call, ":value", "eq")
        && !is(call, ":value", "ne")) {
      call.build()
          .checkLast(
              () -> {
                if (!signTested.containsAll(scores)) {
                  call.warn(
                      "under i;ascii-numeric a negative score, such as -2.5, is above every number",
                      "use spamtest, or test the sign too: not header :matches "
                          + Fault.quote(scores.get(0))
                          + " \"-*\"");
                }
              });
    }
  }

  private static boolean isScore(String field) {
    return field.contains("spam") || field.contains("score") || field.endsWith("-scl");
  }

  private static boolean is(Call call, String tag, String value) {
    return call.has(tag) && value.equalsIgnoreCase(call.arg(tag).string().constant());
  }
}
