package org.sievewatch.engine.ext;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.UnicodeCasemap;
import org.sievewatch.engine.match.Words;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code :words}, a match type of our own: a key's words, whole and in order, as in a search. */
final class WordsExtension implements Extension {
  private static final int COST = 4;

  @Override
  public String capability() {
    return "vnd.sievewatch.words";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(Matching.type(Tag.flag(":words"), WordsExtension::keys), Matching.TAGS);
  }

  private static Value<MatchType.Keys> keys(Call call, Collation named, Arg keys) {
    if (!named.hasSubstrings()) {
      throw call.arg(":comparator")
          .error("this comparator cannot be used with :words", "use :is, :value or :count");
    }
    for (Arg item : keys.items()) {
      Octets key = item.text().constant();
      if (key != null && !Words.holdsWord(key)) {
        item.warn("this key has no letter or digit, so :words never finds it", "use :contains");
      }
    }
    Collation collation = call.has(":comparator") ? named : new UnicodeCasemap();
    return keys.texts().map(phrases -> prepare(phrases, collation));
  }

  private static MatchType.Keys prepare(List<Octets> phrases, Collation collation) {
    // Spaces and folding make a key longer, and the search takes fewer than 2^23 octets.
    long size =
        phrases.stream().mapToLong(key -> key.length() + 2L + collation.fold(key).length()).sum();
    if (size > Limits.STRING_SIZE) {
      throw new Fault("these keys are too long for one test", "divide them among several");
    }
    return new Phrases(new Words(phrases, collation));
  }

  private record Phrases(Words words) implements MatchType.Keys {
    @Override
    public boolean match(ScriptRun run, Octets value) {
      run.spend((long) COST * value.length());
      return words.foundIn(value);
    }

    @Override
    public boolean match(ScriptRun run, InputStream value) throws IOException {
      return words.foundIn(value, run::spend);
    }
  }
}
