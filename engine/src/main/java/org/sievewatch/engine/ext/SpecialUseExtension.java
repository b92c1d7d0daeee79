package org.sievewatch.engine.ext;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code special-use} (RFC 8579). */
final class SpecialUseExtension implements Extension {
  @Override
  public String capability() {
    return "special-use";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(
        Tag.string(":specialuse")
            .group("folder chosen by")
            .gives(Filing.DESTINATION, SpecialUseExtension::destination),
        Filing.TAGS);
    registry.test(
        Signature.of("specialuse_exists").string("mailbox").optional().list("attributes"),
        SpecialUseExtension::exists);
  }

  private static BiFunction<ScriptRun, Destination, Destination> destination(Call call) {
    Value<String> attribute = call.arg(":specialuse").as(SpecialUseExtension::attribute);
    return (run, to) ->
        new Destination(to.name(), attribute.get(run), to.mailboxId(), to.computed());
  }

  private static Condition exists(Call call) {
    Value<List<String>> uses = call.arg("attributes").each(SpecialUseExtension::attribute);
    if (!call.has("mailbox")) {
      return MailboxExtension.all(uses, (run, use) -> run.surroundings().hasSpecialUse(null, use));
    }
    Value<Optional<String>> mailbox = Filing.askedFor(call.arg("mailbox"));
    return MailboxExtension.all(
        uses,
        (run, use) ->
            mailbox
                .get(run)
                .filter(name -> run.surroundings().hasSpecialUse(name, use))
                .isPresent());
  }

  /** RFC 6154 §6. */
  private static String attribute(Octets written) {
    String text = written.latin1();
    if (!text.startsWith("\\") || !FlagSet.isAtom(text.substring(1))) {
      throw new Fault(
          Fault.quote(written) + " is no special-use attribute",
          "write one such as \"\\\\Junk\", with two backslashes");
    }
    return text;
  }
}
