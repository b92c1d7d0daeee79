package org.sievewatch.engine.ext.content;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Fields;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.MimeValue;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Part;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code mime} (RFC 5703 §4). */
public final class MimeExtension implements Extension {
  @Override
  public String capability() {
    return "mime";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(
        Tag.flag(":mime").gives(Fields.HEADERS, MimeExtension::headers),
        "header",
        "address",
        "exists");
    registry.tag(Tag.flag(":anychild").needs(":mime"), "header", "address", "exists");
    option(registry, Tag.flag(":type"), call -> typed(MimeValue::type, MimeValue::type));
    option(registry, Tag.flag(":subtype"), call -> typed(MimeValue::subtype, value -> ""));
    option(
        registry,
        Tag.flag(":contenttype"),
        call -> typed(value -> String.join("/", value.type(), value.subtype()), MimeValue::type));
    option(registry, Tag.list(":param"), MimeExtension::parameters);
  }

  private static void option(
      Registry registry,
      Tag tag,
      Function<Call, BiFunction<ScriptRun, Field, List<Octets>>> reading) {
    registry.tag(tag.group("MIME option").needs(":mime").gives(Fields.READING, reading), "header");
  }

  private static Value<List<Header>> headers(Call call) {
    boolean anyChild = call.has(":anychild");
    return run -> {
      try (Reading reading = Reading.open(run)) {
        if (!anyChild) {
          return List.of(reading.inLoop() ? reading.part(run).header() : run.message().header());
        }
        List<Header> headers = new ArrayList<>();
        for (Part part : reading.part(run).walk()) {
          headers.add(part.header());
        }
        return headers;
      }
    };
  }

  /** Reads Content-Type and Content-Disposition, if they parse; any other field is blank. */
  private static BiFunction<ScriptRun, Field, List<Octets>> typed(
      Function<MimeValue, String> ofType, Function<MimeValue, String> ofDisposition) {
    return (run, field) -> {
      boolean isType = field.isNamed("Content-Type");
      if (!isType && !field.isNamed("Content-Disposition")) {
        return List.of(Octets.EMPTY);
      }
      run.spend(10L * field.raw().length());
      MimeValue value = field.mimeValue();
      if (value.type().isEmpty() || (isType && value.subtype().isEmpty())) {
        return List.of();
      }
      return List.of(Octets.of((isType ? ofType : ofDisposition).apply(value)));
    };
  }

  private static BiFunction<ScriptRun, Field, List<Octets>> parameters(Call call) {
    Value<List<String>> names = call.arg(":param").strings();
    return (run, field) -> {
      List<Octets> values = new ArrayList<>();
      for (String name : names.get(run)) {
        run.spend(10L * field.raw().length());
        values.addAll(field.mimeValue().parameter(name));
      }
      return values;
    };
  }
}
