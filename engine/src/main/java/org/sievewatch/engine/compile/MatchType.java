package org.sievewatch.engine.compile;

import java.io.IOException;
import java.io.InputStream;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** A match type (RFC 5228 §2.7.1). Register it with {@link Matching#type}. */
@FunctionalInterface
public interface MatchType {
  /** Prepares the keys, once if they are constant. */
  Value<Keys> keys(Call call, Collation collation, Arg keys);

  /** A key list that is ready to be matched against. */
  @FunctionalInterface
  interface Keys {
    boolean match(ScriptRun run, Octets value);

    /** The index of the first key that a matching value matches; -1 if this kind cannot tell. */
    default int indexOfKey(Octets value) {
      return -1;
    }

    /** Like {@link #match}, but it sets no match variables. */
    default boolean matchQuietly(ScriptRun run, Octets value) {
      return match(run, value);
    }

    /** Likewise for a value of any size. */
    default boolean match(ScriptRun run, InputStream value) throws IOException {
      byte[] whole = value.readNBytes(Limits.STRING_SIZE + 1);
      if (whole.length > Limits.STRING_SIZE) {
        throw new Fault(
            "this match type cannot compare more than " + (Limits.STRING_SIZE >> 20) + " MiB",
            "use :contains, :matches or :regex");
      }
      return matchQuietly(run, Octets.of(whole));
    }
  }
}
