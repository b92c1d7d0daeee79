package org.sievewatch.engine.ext;

import java.util.ArrayList;
import java.util.List;
import org.sievewatch.engine.compile.AddressPart;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Value;

/** {@code envelope} (RFC 5228 §5.4). */
final class EnvelopeExtension implements Extension {
  @Override
  public String capability() {
    return "envelope";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("envelope")
            .accepts(Matching.TAGS)
            .accepts(AddressPart.TAGS)
            .list("envelope parts")
            .list("keys"),
        EnvelopeExtension::envelope);
  }

  private static Condition envelope(Call call) {
    call.readsEnvelope();
    Value<List<Boolean>> senders = call.arg("envelope parts").each(EnvelopeExtension::isSender);
    AddressPart part = AddressPart.chosen(call);
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> {
      List<Octets> values = new ArrayList<>(2);
      for (boolean sender : senders.get(run)) {
        String path = sender ? run.envelope().from() : run.envelope().to();
        if (path == null) {
          continue;
        }
        run.spend(100L + 10L * path.length());
        // The null sender is "" in every part, and counts as no address (RFC 5231 §4.2).
        boolean empty = path.isEmpty() || path.equals("<>");
        Octets value = empty ? Octets.EMPTY : part.of(address(path));
        if (value != null && !(empty && matching.counts())) {
          values.add(value);
        }
      }
      return matching.any(run, values);
    };
  }

  private static boolean isSender(Octets part) {
    return switch (part.toLowerAscii().latin1()) {
      case "from" -> true;
      case "to" -> false;
      default ->
          throw new Fault(
              "the envelope has no part " + Fault.quote(part),
              "use \"from\" or \"to\"; for header fields, use address");
    };
  }

  /** Reads a path, without its brackets and source route. */
  private static Address address(String path) {
    String bare =
        path.startsWith("<") && path.endsWith(">") ? path.substring(1, path.length() - 1) : path;
    Octets mailbox = Octets.of(bare.startsWith("@") ? bare.substring(bare.indexOf(':') + 1) : bare);
    List<Address> parsed = Address.parseList(mailbox);
    return parsed.size() == 1 ? parsed.get(0) : new Address(mailbox, null, null);
  }
}
