package org.sievewatch.engine.ext;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.Scan;
import org.sievewatch.engine.match.Wildcards;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Run;
import org.sievewatch.engine.runtime.Value;

/** The keys of a {@code :matches} or a {@code :regex}, which set match variables. */
record PatternKeys(Collation collation, List<Wildcards> patterns, boolean captures)
    implements MatchType.Keys {
  static Value<MatchType.Keys> of(
      Call call, Collation collation, Arg keys, Function<Octets, Wildcards> compiler) {
    boolean captures = call.required("variables");
    return keys.each(key -> compiler.apply(bounded(key)))
        .map(patterns -> new PatternKeys(collation, patterns, captures));
  }

  private static Octets bounded(Octets key) {
    if (key.length() > Limits.PATTERN_SIZE) {
      throw new Fault(
          "this pattern is longer than " + (Limits.PATTERN_SIZE >> 10) + " KiB",
          "split it into a list of keys");
    }
    return key;
  }

  @Override
  public boolean match(Run run, Octets value) {
    Octets folded = collation.fold(value);
    for (int i = 0; i < patterns.size(); i++) {
      if (patterns.get(i).matches(folded, run::spend)) {
        if (captures) {
          run.variables().setMatches(parts(value, patterns.get(i).spans(folded, run::spend)));
        }
        return true;
      }
    }
    return false;
  }

  private List<Octets> parts(Octets value, int[] spans) {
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
  public boolean match(Run run, InputStream value) throws IOException {
    List<Scan> scans = new ArrayList<>();
    for (Wildcards pattern : patterns) {
      scans.add(pattern.scan());
    }
    return Scan.any(scans, value, collation, run::spend);
  }
}
