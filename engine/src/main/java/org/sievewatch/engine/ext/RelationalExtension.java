package org.sievewatch.engine.ext;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;

/** {@code :value} and {@code :count} (RFC 5231). */
final class RelationalExtension implements Extension {
  @Override
  public String capability() {
    return "relational";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(type(":value"), Matching.TAGS);
    registry.tag(type(":count").gives(Matching.COUNTS, call -> true), Matching.TAGS);
  }

  private static Tag type(String name) {
    return Matching.type(
        Tag.string(name),
        (call, collation, keys) -> {
          IntPredicate relation = relation(call.arg(name));
          return keys.each(collation::fold).map(folded -> new Ordered(collation, relation, folded));
        });
  }

  static IntPredicate relation(Arg written) {
    return switch (written.constant().toLowerCase(Locale.ROOT)) {
      case "gt" -> order -> order > 0;
      case "ge" -> order -> order >= 0;
      case "lt" -> order -> order < 0;
      case "le" -> order -> order <= 0;
      case "eq" -> order -> order == 0;
      case "ne" -> order -> order != 0;
      default ->
          throw written.error(
              Fault.quote(written.constant()) + " is no relation",
              "use \"gt\", \"ge\", \"lt\", \"le\", \"eq\" or \"ne\"");
    };
  }

  private record Ordered(Collation collation, IntPredicate relation, List<Octets> keys)
      implements MatchType.Keys {
    @Override
    public boolean match(ScriptRun run, Octets value) {
      Octets folded = collation.fold(value);
      for (Octets key : keys) {
        run.spend(10L + Math.min(key.length(), folded.length()));
        if (relation.test(collation.compare(folded, key))) {
          return true;
        }
      }
      return false;
    }

    @Override
    public boolean match(ScriptRun run, InputStream value) throws IOException {
      int longest = keys.stream().mapToInt(Octets::length).max().orElse(0);
      return match(run, collation.decisiveStart(value, longest));
    }
  }
}
