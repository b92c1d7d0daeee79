package org.sievewatch.engine.ext;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Assignment;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.match.BadPattern;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.Regex;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Value;

/** {@code :regex} (draft-murchison-sieve-regex-07), with {@code :quoteregex} of later drafts. */
final class RegexExtension implements Extension {
  private record Key(Octets pattern, boolean ignoreCase) {
    Regex compile() {
      try {
        return new Regex(pattern, ignoreCase);
      } catch (BadPattern e) {
        throw new Fault(
            "in the regular expression " + Fault.quote(pattern) + ", " + e.getMessage(), e.fix());
      }
    }
  }

  /** Loaded only for a script that builds patterns from variables. */
  private static final class Built {
    static final Cache<Key, Regex> CACHE =
        Caffeine.newBuilder()
            .maximumWeight(8 << 20)
            .weigher((Key key, Regex regex) -> regex.weight() + (64 << 10))
            .executor(Runnable::run)
            .build();
  }

  @Override
  public String capability() {
    return "regex";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(Matching.type(Tag.flag(":regex"), RegexExtension::keys), Matching.TAGS);
    registry.tag(
        Assignment.modifier(
            ":quoteregex", 20, value -> VariablesExtension.quote(value, "\\.[]{}()*+?^$|")),
        Assignment.MODIFIERS);
  }

  private static Value<MatchType.Keys> keys(Call call, Collation collation, Arg keys) {
    boolean ignoreCase = collation.equals(Collation.ASCII_CASEMAP);
    if (!ignoreCase && !collation.equals(Collation.OCTET)) {
      throw call.arg(":comparator")
          .error("this comparator cannot be used with :regex", "use i;ascii-casemap or i;octet");
    }
    return PatternKeys.of(
        call,
        Collation.OCTET,
        keys,
        pattern -> new Key(pattern, ignoreCase).compile(),
        pattern -> Built.CACHE.get(new Key(pattern, ignoreCase), Key::compile));
  }
}
