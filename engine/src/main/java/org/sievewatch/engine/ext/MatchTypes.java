package org.sievewatch.engine.ext;

import java.util.function.Function;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Equality;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.Glob;
import org.sievewatch.engine.match.Wildcards;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Value;

/** The comparators and match types of RFC 5228 §2.7. */
final class MatchTypes {
  private MatchTypes() {}

  static void register(Registry registry) {
    registry.comparator("i;octet", Collation.OCTET);
    registry.comparator("i;ascii-casemap", Collation.ASCII_CASEMAP);
    registry.tag(Tag.string(":comparator"), Matching.TAGS);
    registry.tag(Matching.type(Tag.flag(":is"), Equality::keys), Matching.TAGS);
    registry.tag(Matching.type(Tag.flag(":contains"), MatchTypes::contains), Matching.TAGS);
    registry.tag(Matching.type(Tag.flag(":matches"), MatchTypes::matches), Matching.TAGS);
  }

  private static Value<MatchType.Keys> contains(Call call, Collation collation, Arg keys) {
    needSubstrings(call, collation, ":contains");
    return keys.each(collation::fold).map(folded -> new SubstringKeys(collation, folded));
  }

  private static Value<MatchType.Keys> matches(Call call, Collation collation, Arg keys) {
    needSubstrings(call, collation, ":matches");
    Function<Octets, Wildcards> glob = key -> new Glob(collation.fold(key), collation.isUnicode());
    return PatternKeys.of(call, collation, keys, glob, glob);
  }

  private static void needSubstrings(Call call, Collation collation, String type) {
    if (!collation.hasSubstrings()) {
      throw call.arg(":comparator")
          .error("this comparator cannot be used with " + type, "use :is, :value or :count");
    }
  }
}
