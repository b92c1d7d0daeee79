package org.sievewatch.engine.ext;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** What the Momentum mail server adds to Sieve, as far as it makes sense after delivery. */
final class MomentumExtension implements Extension {
  /** Momentum's scripts use these without requiring them. */
  private static final List<String> IMPLIED =
      List.of("envelope", "reject", "regex", "subaddress", "comparator-i;ascii-numeric");

  private static final Slot<Map<String, Held>> VARIABLES = new Slot<>(HashMap::new);

  /** A {@code $variable}. Only {@code isset} reads one, so its values need not be kept. */
  private record Held(int elements, Set<Octets> keys) {}

  @Override
  public String capability() {
    return "vnd.momentum";
  }

  @Override
  public void register(Registry registry) {
    IMPLIED.forEach(registry::require);
    registry.command(
        Signature.of("ec_log").string("message"),
        call -> {
          Value<String> message = call.arg("message").string();
          return run -> run.log(message.get(run));
        });
    registry.command(
        Signature.of("=").dollar("variable").list("strings").optional().optionalTest(),
        MomentumExtension::assign);
    registry.command(
        Signature.of("hash_set").dollar("hash").string("key").string("value"),
        MomentumExtension::hashSet);
    registry.test(
        Signature.of("isset").dollar("variable").any("index or key"), MomentumExtension::isSet);
    registry.test(
        Signature.of("is_valid_ip").list("addresses"), call -> all(call, IpAddresses::isValid));
    registry.test(
        Signature.of("is_rfc821_ip").list("addresses"),
        call -> all(call, IpAddresses::isValidOrBracketed));
  }

  private static Statement assign(Call call) {
    boolean list = call.has("strings");
    if (!call.testNames().equals(list ? List.of() : List.of("hash_create"))) {
      throw new Fault(
          "a $variable takes a list or a new hash",
          "write $a = [\"one\", \"two\"]; or $a = hash_create;");
    }
    String name = call.arg("variable").dollar();
    int elements = list ? call.arg("strings").items().size() : 0;
    return run -> run.state(VARIABLES).put(name, new Held(elements, new HashSet<>()));
  }

  private static Statement hashSet(Call call) {
    String name = call.arg("hash").dollar();
    Value<Octets> key = call.arg("key").text();
    return run -> {
      Held hash = run.state(VARIABLES).get(name);
      if (hash == null || hash.elements > 0) {
        throw new Fault(Fault.quote(name) + " is not a hash", "set it to hash_create first");
      }
      hash.keys.add(key.get(run));
    };
  }

  private static Condition isSet(Call call) {
    String name = call.arg("variable").dollar();
    Arg element = call.arg("index or key");
    BiPredicate<ScriptRun, Held> has;
    if (element.isNumber()) {
      long index = element.number();
      has = (run, held) -> index < held.elements;
    } else if (element.isString()) {
      Value<Octets> key = element.text();
      has = (run, held) -> held.keys.contains(key.get(run));
    } else {
      throw element.error("isset takes a number for a list, or a string for a hash", "");
    }
    return run -> {
      Held held = run.state(VARIABLES).get(name);
      return held != null && has.test(run, held);
    };
  }

  private static Condition all(Call call, Predicate<String> valid) {
    Value<Boolean> answer =
        call.arg("addresses").strings().map(list -> list.stream().allMatch(valid));
    return answer::get;
  }
}
