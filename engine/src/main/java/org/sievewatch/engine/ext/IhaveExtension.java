package org.sievewatch.engine.ext;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code ihave} and {@code error} (RFC 5463). */
final class IhaveExtension implements Extension {
  /** RFC 5463 §4: what changes the reading of strings, or the grammar, cannot be tested for. */
  private static final Set<String> REQUIRE_ONLY =
      Set.of("variables", "encoded-character", "vnd.momentum");

  private static final Slot<Map<String, Gate>> GATES = new Slot<>(HashMap::new);
  private static final Slot<Set<Gate>> OPEN = new Slot<>(HashSet::new);

  /** Stands before the words of one capability in one script, until an {@code ihave} has run. */
  private static final class Gate implements Statement {
    private final String capability;

    Gate(String capability) {
      this.capability = capability;
    }

    @Override
    public void run(ScriptRun run) {
      if (!run.state(OPEN).contains(this)) {
        throw new Fault(
            "\"" + capability + "\" is used before an ihave has tested for it",
            "add it to require");
      }
    }
  }

  @Override
  public String capability() {
    return "ihave";
  }

  @Override
  public void register(Registry registry) {
    registry.test(Signature.of("ihave").list("capabilities"), IhaveExtension::ihave);
    registry.command(Signature.of("error").string("message"), IhaveExtension::error);
  }

  private static Condition ihave(Call call) {
    Registry registry = call.registry();
    registry.deferUnknownWords();
    List<String> names = call.arg("capabilities").items().stream().map(Arg::constant).toList();
    if (names.stream().anyMatch(name -> REQUIRE_ONLY.contains(name) || !registry.knows(name))) {
      return Condition.FALSE;
    }
    Map<String, Gate> gates = call.state(GATES);
    for (String name : names) {
      Gate gate = new Gate(name);
      registry.requireBehind(gate, name).forEach(loaded -> gates.put(loaded, gate));
    }
    List<Gate> opened = names.stream().filter(gates::containsKey).map(gates::get).toList();
    if (opened.isEmpty()) {
      return Condition.TRUE;
    }
    return run -> {
      run.state(OPEN).addAll(opened);
      return true;
    };
  }

  private static Statement error(Call call) {
    Value<String> message = call.arg("message").string();
    return run -> {
      throw new Fault("the script gave up: " + Fault.quote(message.get(run), 500));
    };
  }
}
