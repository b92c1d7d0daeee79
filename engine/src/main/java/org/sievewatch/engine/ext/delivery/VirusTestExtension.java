package org.sievewatch.engine.ext.delivery;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Surroundings;

/** {@code virustest} (RFC 5235 §3.3). Forged fields are met as in {@link SpamScore}. */
public final class VirusTestExtension implements Extension {
  private static final List<String> USUAL =
      List.of(
          "x-virus-status",
          "x-virus",
          "x-spam-virus",
          "x-amavis-alert",
          "x-virus-scanned",
          "x-forefront-antispam-report");

  @Override
  public String capability() {
    return "virustest";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("virustest").accepts(Matching.TAGS).string("value"),
        VirusTestExtension::virusTest);
  }

  private static List<String> headers(Surroundings surroundings) {
    return surroundings
        .virusHeader()
        .map(name -> List.of(name.toLowerCase(Locale.ROOT)))
        .orElse(USUAL);
  }

  private static Condition virusTest(Call call) {
    call.readsHeadersNamedBy(VirusTestExtension::headers);
    Matching matching = Matching.of(call, call.arg("value"));
    return run -> {
      int worst = 0;
      for (String name : headers(run.surroundings())) {
        Optional<Field> field = run.original().header().first(name);
        worst = Math.max(worst, field.isEmpty() ? 0 : level(name, SpamScore.text(field.get())));
      }
      return (worst == 0 && matching.counts())
          ? matching.count(run, 0)
          : matching.one(run, Octets.of(Integer.toString(worst)));
    };
  }

  private static int level(String name, String value) {
    if (name.startsWith("x-forefront-")) {
      return value.contains("cat:malw") || value.contains("cat:amp") ? 5 : 1;
    }
    String word = value.split("[\\s,;:(]", 2)[0];
    return switch (word) {
      case "0", "1", "2", "3", "4", "5" -> Integer.parseInt(word);
      case "clean", "no", "none", "ok", "false", "negative" -> 1;
      case "replaced", "removed" -> 2;
      case "cured", "cleaned", "disinfected" -> 3;
      case "suspicious", "suspected", "possible", "banned" -> 4;
      case "infected", "yes", "true", "positive", "found" -> 5;
      default -> {
        // rspamd writes nothing but the names that it found, such as Eicar-Signature.
        if (name.equals("x-virus") && value.matches("[a-z][^\\s]*[._-][^\\s]+")) {
          yield 5;
        }
        yield name.equals("x-virus-scanned") ? 1 : 0;
      }
    };
  }
}
