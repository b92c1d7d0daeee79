package org.sievewatch.engine.ext;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiFunction;
import org.sievewatch.engine.compile.AddressPart;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Fields;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Spelling;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;

/** The tests of RFC 5228 §5 that read the message. */
final class MessageTests {
  /** Words in the names of fields that hold addresses; any private field may, too. */
  private static final Set<String> ADDRESS_WORDS =
      Set.of(
          "from",
          "to",
          "cc",
          "bcc",
          "sender",
          "recipient",
          "recipients",
          "reply",
          "path",
          "author",
          "address",
          "approved",
          "receipt",
          "approval",
          "for",
          "list",
          "errors",
          "x");

  private static final List<String> USUAL_ADDRESS_FIELDS =
      List.of(
          "from",
          "to",
          "cc",
          "bcc",
          "sender",
          "reply-to",
          "return-path",
          "delivered-to",
          "resent-from",
          "resent-to");

  /** An empty field is an invalid address, so {@code :all} finds it by the empty key. */
  private static final List<Address> BLANK = List.of(new Address(Octets.EMPTY, null, null));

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
    BiFunction<ScriptRun, Field, List<Octets>> reading =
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
    // RFC 5228 §5.1 restricts the test to fields with addresses; RFC 5703 §4.2 lifts that.
    boolean restricted = call.given(Fields.HEADERS).isEmpty();
    boolean checkLater = restricted && call.arg("header names").texts().constant() == null;
    for (Arg item : call.arg("header names").items()) {
      String name = item.string().constant();
      if (name != null && restricted && Field.isName(name) && !holdsAddresses(name)) {
        String meant = Spelling.suggest(name, USUAL_ADDRESS_FIELDS);
        throw item.error(
            "the field " + Fault.quote(name) + " holds no addresses",
            meant.isEmpty() ? "use the header test" : meant);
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
        if (!checkLater || holdsAddresses(found.get(i).name())) {
          boolean blank = found.get(i).raw().isEmpty() && !matching.counts();
          addParts(part, blank ? BLANK : found.get(i).addresses(), values);
        }
      }
      return matching.any(run, values);
    };
  }

  private static boolean holdsAddresses(String field) {
    return !Collections.disjoint(ADDRESS_WORDS, List.of(field.toLowerCase(Locale.ROOT).split("-")));
  }

  private static void addParts(AddressPart part, List<Address> addresses, List<Octets> values) {
    for (int i = 0; i < addresses.size(); i++) {
      Octets value = part.of(addresses.get(i));
      if (value != null) {
        values.add(value);
      }
    }
  }

  private static long size(ScriptRun run) {
    run.compares(List.of(Octets.of(Long.toString(run.size()))));
    return run.size();
  }

  private static Condition size(Call call) {
    long limit = call.arg("limit").number();
    if (call.has(":over")) {
      return run -> size(run) > limit;
    } else if (call.has(":under")) {
      return run -> size(run) < limit;
    }
    throw new Fault("size needs :over or :under", "write size :over 1M");
  }
}
