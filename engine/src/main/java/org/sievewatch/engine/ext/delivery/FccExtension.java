package org.sievewatch.engine.ext.delivery;

import java.util.List;
import java.util.Optional;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Value;

/** {@code :fcc}, a copy of what vacation or notify sends (RFC 8580). */
public final class FccExtension implements Extension {
  @Override
  public String capability() {
    return "fcc";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(Tag.string(":fcc"), "vacation", "notify");
    registry.accept("vacation", Filing.TAGS);
    registry.accept("notify", Filing.TAGS);
  }

  /** The copy that this call asks for. */
  static Value<Optional<Action.Fcc>> of(Call call) {
    if (!call.has(":fcc")) {
      List<String> stray = call.tagsOf(Filing.TAGS);
      if (!stray.isEmpty()) {
        throw new Fault(
            stray.get(0) + " needs :fcc here", "add :fcc \"Sent\", or remove " + stray.get(0));
      }
      return Value.of(Optional.empty());
    }
    Value<Destination> destination = Filing.destination(call, call.arg(":fcc"));
    Value<Flags> flags = call.given(Filing.FLAGS, Value.of(Flags.NONE));
    return run -> Optional.of(new Action.Fcc(destination.get(run), flags.get(run).set()));
  }
}
