package org.sievewatch.engine.ext;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.Scan;
import org.sievewatch.engine.match.Substrings;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;

/** The keys of a {@code :contains}, folded. */
final class SubstringKeys implements MatchType.Keys {
  /** Up to here, looking for each key by itself is faster than one pass for all. */
  private static final int FEW = 4;

  private static final int SHORT = 64;

  private final Collation collation;
  private final List<Octets> keys;
  private final @Nullable Substrings all;

  SubstringKeys(Collation collation, List<Octets> keys) {
    this.collation = collation;
    this.keys = keys;
    long size = 0;
    int longest = 0;
    for (Octets key : keys) {
      size += key.length();
      longest = Math.max(longest, key.length());
    }
    if (size > Limits.STRING_SIZE) {
      throw new Fault("these keys hold more than " + (Limits.STRING_SIZE >> 20) + " MiB");
    }
    this.all = keys.size() > FEW || longest > SHORT ? new Substrings(keys) : null;
  }

  @Override
  public boolean match(ScriptRun run, Octets value) {
    Octets folded = collation.fold(value);
    if (all != null) {
      return all.foundIn(folded);
    }
    for (int i = 0; i < keys.size(); i++) {
      if (folded.indexOf(keys.get(i), 0) >= 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public int indexOfKey(Octets value) {
    Octets folded = collation.fold(value);
    // Looking for each key by itself is slow for many, and this is only to show the user.
    for (int i = 0; i < keys.size() && (long) i * folded.length() < Limits.STRING_SIZE; i++) {
      if (folded.indexOf(keys.get(i), 0) >= 0) {
        return i;
      }
    }
    return -1;
  }

  @Override
  public boolean match(ScriptRun run, InputStream value) throws IOException {
    Substrings search = all != null ? all : new Substrings(keys);
    return Scan.any(List.of(search.scan(run::spend)), value, collation);
  }
}
