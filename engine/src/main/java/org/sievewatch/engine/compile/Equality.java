package org.sievewatch.engine.compile;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code :is}, the default match type: one look-up, however many keys there are. */
public final class Equality implements MatchType.Keys {
  private final Collation collation;
  private final Set<Octets> keys;
  private final List<Octets> inOrder;
  private final int longest;

  private Equality(Collation collation, List<Octets> keys) {
    this.collation = collation;
    this.keys = keys.size() == 1 ? Set.of(keys.get(0)) : new HashSet<>(keys);
    this.inOrder = keys;
    int length = 0;
    for (Octets key : keys) {
      length = Math.max(length, key.length());
    }
    this.longest = length;
  }

  /** The {@link MatchType}. */
  public static Value<MatchType.Keys> keys(Call call, Collation collation, Arg keys) {
    return keys.each(collation::fold).map(folded -> new Equality(collation, folded));
  }

  @Override
  public boolean match(ScriptRun run, Octets value) {
    return keys.contains(collation.fold(value));
  }

  @Override
  public int indexOfKey(Octets value) {
    return inOrder.indexOf(collation.fold(value));
  }

  @Override
  public boolean match(ScriptRun run, InputStream value) throws IOException {
    return match(run, collation.decisiveStart(value, longest));
  }
}
