package org.sievewatch.engine.ext;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.match.BadPattern;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.Scan;
import org.sievewatch.engine.match.Wildcards;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Value;

/** The keys of a {@code :matches} or a {@code :regex}, which set match variables. */
record PatternKeys(Collation collation, List<Wildcards> patterns, boolean captures)
    implements MatchType.Keys {
  private static final Slot<AtomicLong> WEIGHT = new Slot<>(AtomicLong::new);

  /** {@code now} compiles a constant key, and {@code later} one that a run has built. */
  static Value<MatchType.Keys> of(
      Call call,
      Collation collation,
      Arg keys,
      Function<Octets, Wildcards> now,
      Function<Octets, Wildcards> later) {
    AtomicLong weight = call.build().state(WEIGHT);
    List<Value<List<Wildcards>>> parts = new ArrayList<>();
    for (Arg item : keys.items()) {
      if (item.text().constant() != null) {
        parts.add(item.each(key -> weighed(now.apply(bounded(key)), weight)));
      } else {
        Value<List<Octets>> built = item.texts();
        parts.add(run -> compile(run, built.get(run), later));
      }
    }
    boolean captures = call.required("variables");
    return Value.concat(parts).map(patterns -> new PatternKeys(collation, patterns, captures));
  }

  private static List<Wildcards> compile(
      ScriptRun run, List<Octets> keys, Function<Octets, Wildcards> compiler) {
    List<Wildcards> patterns = new ArrayList<>();
    for (Octets key : keys) {
      Wildcards pattern = compiler.apply(bounded(key));
      // Ten times its weight, so that the budget bounds the memory too.
      run.spend(10L * pattern.weight());
      patterns.add(pattern);
    }
    return patterns;
  }

  private static Octets bounded(Octets key) {
    if (key.length() > Limits.PATTERN_SIZE) {
      throw new Fault(
          "this pattern is longer than " + (Limits.PATTERN_SIZE >> 10) + " KiB",
          "split it into a list of keys");
    }
    return key;
  }

  private static Wildcards weighed(Wildcards pattern, AtomicLong total) {
    if (total.addAndGet(pattern.weight()) > Limits.PATTERN_MEMORY) {
      throw new Fault(
          "the patterns up to here need more than " + (Limits.PATTERN_MEMORY >> 20) + " MiB",
          "use :is or :contains for long lists");
    }
    return pattern;
  }

  @Override
  public boolean match(ScriptRun run, Octets value) {
    return match(run, value, captures);
  }

  @Override
  public boolean matchQuietly(ScriptRun run, Octets value) {
    return match(run, value, false);
  }

  @Override
  public int indexOfKey(Octets value) {
    // The run has paid for this work once, when it matched.
    Octets folded = collation.fold(value);
    return IntStream.range(0, patterns.size())
        .filter(i -> patterns.get(i).matches(folded, work -> {}))
        .findFirst()
        .orElse(-1);
  }

  private boolean match(ScriptRun run, Octets value, boolean capture) {
    Octets folded = collation.fold(value);
    for (int i = 0; i < patterns.size(); i++) {
      Wildcards pattern = patterns.get(i);
      if (pattern.matches(folded, run::spend)) {
        if (capture) {
          run.variables().setMatchesLazily(() -> parts(run, pattern, value, folded));
        }
        return true;
      }
    }
    return false;
  }

  private List<Octets> parts(ScriptRun run, Wildcards pattern, Octets value, Octets folded) {
    int[] spans;
    try {
      spans = pattern.spans(folded, run::spend);
    } catch (BadPattern e) {
      throw new Fault("a regular expression matched, but " + e.getMessage(), e.fix());
    }
    int[] origins = collation.origins(value);
    List<Octets> parts = new ArrayList<>();
    for (int i = 0; i < spans.length && i <= 2 * Limits.MATCH_VARIABLES; i += 2) {
      if (spans[i] < 0) {
        parts.add(Octets.EMPTY);
      } else if (origins == null) {
        parts.add(value.slice(spans[i], spans[i + 1]));
      } else {
        parts.add(value.slice(origins[spans[i]], origins[spans[i + 1]]));
      }
    }
    return parts;
  }

  @Override
  public boolean match(ScriptRun run, InputStream value) throws IOException {
    List<Scan> scans = new ArrayList<>();
    for (Wildcards pattern : patterns) {
      scans.add(pattern.scan(run::spend));
    }
    return Scan.any(scans, value, collation);
  }
}
