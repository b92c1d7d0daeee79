package org.sievewatch.engine.ext.delivery;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Value;

/** {@code duplicate} (RFC 7352). */
public final class DuplicateExtension implements Extension {
  private static final long WEEK = 7 * 86_400;

  @Override
  public String capability() {
    return "duplicate";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("duplicate")
            .tag(Tag.string(":handle"))
            .tag(Tag.string(":header").group("source of the id"))
            .tag(Tag.string(":uniqueid").group("source of the id"))
            .tag(Tag.number(":seconds"))
            .tag(Tag.flag(":last")),
        DuplicateExtension::duplicate);
  }

  private static Condition duplicate(Call call) {
    Value<Octets> id = call.has(":uniqueid") ? call.arg(":uniqueid").text() : fromHeader(call);
    Value<Optional<Octets>> handle = Optionals.of(call, ":handle", Function.identity());
    long seconds = call.optional(":seconds").map(Arg::number).orElse(WEEK);
    boolean last = call.has(":last");
    return run -> {
      Octets value = id.get(run);
      // All mail without an id would count as one message, and §3 forbids a wrong "true".
      if (seconds == 0 || value.isEmpty() || value.latin1().equals("<>")) {
        return false;
      }
      Mark mark = MarkKeys.of(run, seconds, "duplicate", handle.get(run).orElse(null), value);
      boolean seen = run.surroundings().marked(mark.key());
      if (seen) {
        run.duplicateOf(mark.key());
        run.matched(value);
      }
      if (!seen || last) {
        run.mark(mark);
      }
      return seen;
    };
  }

  private static Value<Octets> fromHeader(Call call) {
    Value<String> name = call.optional(":header").map(Arg::string).orElse(Value.of("message-id"));
    call.readsHeaders(
        name.map(text -> Field.isName(text) ? List.of(text.toLowerCase(Locale.ROOT)) : List.of()));
    return run ->
        Optional.of(name.get(run))
            .filter(Field::isName)
            .flatMap(run.message().header()::first)
            .map(field -> field.decoded().trim())
            .orElse(Octets.EMPTY);
  }
}
