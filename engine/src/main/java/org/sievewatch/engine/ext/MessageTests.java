package org.sievewatch.engine.ext;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.sievewatch.engine.compile.AddressPart;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Fields;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Run;

/** The tests of RFC 5228 §5 that read the message. */
final class MessageTests {
  /** Fields that are known to hold no addresses (RFC 5228 §5.1). */
  private static final Set<String> NO_ADDRESSES =
      Set.of("subject", "date", "received", "comments", "keywords", "content-type", "mime-version");

  private MessageTests() {}

  static void register(Registry registry) {
    registry.test(
        Signature.of("header").accepts(Matching.TAGS).list("header names").list("keys"),
        MessageTests::header);
    registry.test(
        Signature.of("address")
            .accepts(Matching.TAGS)
            .accepts(AddressPart.TAGS)
            .list("header names")
            .list("keys"),
        MessageTests::address);
    registry.test(
        Signature.of("exists").list("header names"),
        call -> new Fields(call, call.arg("header names"))::exist);
    registry.test(
        Signature.of("size")
            .tag(Tag.flag(":over").group("side"))
            .tag(Tag.flag(":under").group("side"))
            .number("limit"),
        MessageTests::size);
    registry.tag(AddressPart.tag(":all", Address::all), AddressPart.TAGS);
    registry.tag(AddressPart.tag(":localpart", Address::local), AddressPart.TAGS);
    registry.tag(AddressPart.tag(":domain", Address::domain), AddressPart.TAGS);
  }

  private static Condition header(Call call) {
    Fields fields = new Fields(call, call.arg("header names"));
    Matching matching = Matching.of(call, call.arg("keys"));
    BiFunction<Run, Field, List<Octets>> reading =
        call.given(Fields.READING, (run, field) -> List.of(field.decoded()));
    return run -> {
      List<Field> found = fields.get(run);
      if (found.size() == 1) {
        return matching.any(run, reading.apply(run, found.get(0)));
      }
      List<Octets> values = new ArrayList<>();
      for (Field field : found) {
        values.addAll(reading.apply(run, field));
      }
      return matching.any(run, values);
    };
  }

  private static Condition address(Call call) {
    for (Arg item : call.arg("header names").items()) {
      Octets name = item.text().constant();
      if (name != null && NO_ADDRESSES.contains(name.toLowerAscii().latin1())) {
        throw item.error(Fault.quote(name) + " holds no addresses", "use the header test");
      }
    }
    Fields fields = new Fields(call, call.arg("header names"));
    AddressPart part = AddressPart.chosen(call);
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> {
      List<Field> found = fields.get(run);
      List<Octets> values = new ArrayList<>(2);
      for (int i = 0; i < found.size(); i++) {
        run.spend(found.get(i).raw().length());
        addParts(part, found.get(i).addresses(), values);
      }
      return matching.any(run, values);
    };
  }

  private static void addParts(AddressPart part, List<Address> addresses, List<Octets> values) {
    for (int i = 0; i < addresses.size(); i++) {
      Octets value = part.of(addresses.get(i));
      if (value != null) {
        values.add(value);
      }
    }
  }

  private static Condition size(Call call) {
    long limit = call.arg("limit").number();
    if (call.has(":over")) {
      return run -> run.message().size() > limit;
    } else if (call.has(":under")) {
      return run -> run.message().size() < limit;
    }
    throw new Fault("size needs :over or :under", "write size :over 1M");
  }
}
