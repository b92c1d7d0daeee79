package org.sievewatch.engine.ext.delivery;

import java.util.OptionalDouble;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;

/** {@code spamtest} (RFC 5235 §3.2). */
public final class SpamTestExtension implements Extension {
  /** {@code :percent}. */
  public static final class Plus implements Extension {
    @Override
    public String capability() {
      return "spamtestplus";
    }

    @Override
    public void register(Registry registry) {
      registry.require("spamtest");
      registry.tag(Tag.flag(":percent"), "spamtest");
    }
  }

  @Override
  public String capability() {
    return "spamtest";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("spamtest").accepts(Matching.TAGS).string("value"),
        SpamTestExtension::spamTest);
  }

  private static Condition spamTest(Call call) {
    call.readsHeadersNamedBy(SpamScore::headers);
    Matching matching = Matching.of(call, call.arg("value"));
    boolean percent = call.has(":percent");
    return run -> {
      OptionalDouble share =
          SpamScore.of(run.original().header(), SpamScore.headers(run.surroundings()));
      if (share.isEmpty()) {
        return matching.counts() ? matching.count(run, 0) : matching.one(run, Octets.of("0"));
      }
      // The small amount keeps 0.29 * 100 from becoming 28.
      double scaled = 1e-9 + (percent ? 100 * share.getAsDouble() : 1 + 9 * share.getAsDouble());
      return matching.one(run, Octets.of(Integer.toString((int) scaled)));
    };
  }
}
