package org.sievewatch.engine.compile;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code :is}, the default match type: one look-up, however many keys there are. */
public final class Equality implements MatchType.Keys {
  private final Collation collation;
  private final Map<Octets, Integer> indexes = new HashMap<>();
  private final int longest;

  private Equality(Collation collation, List<Octets> keys) {
    this.collation = collation;
    int length = 0;
    for (int i = 0; i < keys.size(); i++) {
      indexes.putIfAbsent(keys.get(i), i);
      length = Math.max(length, keys.get(i).length());
    }
    this.longest = length;
  }

  /** The {@link MatchType}. */
  public static Value<MatchType.Keys> keys(Call call, Collation collation, Arg keys) {
    return keys.each(collation::fold).map(folded -> new Equality(collation, folded));
  }

  @Override
  public boolean match(ScriptRun run, Octets value) {
    return indexes.containsKey(collation.fold(value));
  }

  @Override
  public int indexOfKey(Octets value) {
    return indexes.getOrDefault(collation.fold(value), -1);
  }

  @Override
  public boolean match(ScriptRun run, InputStream value) throws IOException {
    return match(run, collation.decisiveStart(value, longest));
  }
}
