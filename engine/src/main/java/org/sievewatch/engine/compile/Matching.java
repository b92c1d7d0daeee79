package org.sievewatch.engine.compile;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/**
 * The match routine that all tests share: a comparator, a match type and keys. A test accepts
 * {@link #TAGS}, calls {@link #of} when it is built, and hands over its values in each run.
 */
public final class Matching {
  /** The family of {@code :comparator} and the match types. */
  public static final String TAGS = "match tags";

  /** Given by a match type that compares the number of values rather than the values. */
  public static final TagHook<Boolean> COUNTS = new TagHook<>();

  private static final TagHook<MatchType> TYPE = new TagHook<>();

  private final Value<MatchType.Keys> keys;
  private final boolean counts;

  /** The keys as they were written. Null for a single one, which the line itself shows. */
  private final @Nullable Value<List<Octets>> written;

  private Matching(
      Value<MatchType.Keys> keys, boolean counts, @Nullable Value<List<Octets>> written) {
    this.written = written;
    this.keys = keys;
    this.counts = counts;
  }

  /** Makes this tag a match type. Attach it to {@link #TAGS}, or to single tests. */
  public static Tag type(Tag tag, MatchType type) {
    return tag.group("match type").gives(TYPE, call -> type);
  }

  /** The matching that this call asks for; by default {@code :is} and {@code i;ascii-casemap}. */
  public static Matching of(Call call, Arg keys) {
    MatchType type = call.given(TYPE, Equality::keys);
    Collation collation = collation(call);
    Pitfalls.check(call, keys, call.has(":is") || call.given(TYPE).isEmpty());
    return new Matching(
        type.keys(call, collation, keys),
        call.given(COUNTS, false),
        keys.items().size() > 1 ? keys.texts() : null);
  }

  /** For a call that has left its keys out: its comparator must still be a known one. */
  public static void checkTags(Call call) {
    collation(call);
  }

  private static Collation collation(Call call) {
    if (!call.has(":comparator")) {
      return Collation.ASCII_CASEMAP;
    }
    Arg written = call.arg(":comparator");
    String name = written.constant().toLowerCase(Locale.ROOT);
    Collation collation = call.registry().comparators.get(name);
    if (collation == null) {
      throw call.unit().unknown(written.at(), hints -> hints.comparator(name));
    }
    call.uses(collation);
    return collation;
  }

  /** Whether any value matches any key; with {@code :count}, whether their number does. */
  public boolean any(ScriptRun run, List<Octets> values) {
    if (counts) {
      return count(run, values.size());
    }
    run.compares(values);
    if (values.isEmpty()) {
      return false;
    }
    MatchType.Keys prepared = keys.get(run);
    List<Octets> before = written == null ? List.of() : written.get(run);
    for (int i = 0; i < values.size(); i++) {
      Octets value = values.get(i);
      run.spend(value.length() + 20L);
      if (prepared.match(run, value)) {
        noteMatch(run, prepared, value, before);
        return true;
      }
    }
    return false;
  }

  private static void noteMatch(
      ScriptRun run, MatchType.Keys prepared, Octets value, List<Octets> keys) {
    run.matched(
        value,
        () -> {
          int index = keys.isEmpty() ? -1 : prepared.indexOfKey(value);
          return index < 0 ? Octets.EMPTY : keys.get(index);
        });
  }

  /** For a test with exactly one value. */
  public boolean one(ScriptRun run, Octets value) {
    return any(run, List.of(value));
  }

  /** For a test with one value that counts as none if it is empty (RFC 5229 §5). */
  public boolean string(ScriptRun run, Octets value) {
    return (counts && value.isEmpty()) ? count(run, 0) : one(run, value);
  }

  /** Whether the match type is {@code :count}. If so, call {@link #count} for streams. */
  public boolean counts() {
    return counts;
  }

  public boolean count(ScriptRun run, long count) {
    Octets value = Octets.of(Long.toString(count));
    run.compares(List.of(value));
    run.matched(value);
    return keys.get(run).match(run, value);
  }

  /** Like {@link #stream}, for a value that is in memory. */
  public boolean whole(ScriptRun run, Octets value) {
    run.compares(List.of(value));
    run.spend(value.length() + 20L);
    return keys.get(run).matchQuietly(run, value);
  }

  /**
   * Whether one value of any size matches. It is read once, only as far as needed and in bounded
   * memory, and is not closed. No match variables are set (RFC 5173 §6).
   */
  public boolean stream(ScriptRun run, InputStream value) throws IOException {
    return keys.get(run).match(run, value);
  }
}
