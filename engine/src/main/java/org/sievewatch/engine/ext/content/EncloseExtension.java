package org.sievewatch.engine.ext.content;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Edits;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.FieldWriter;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code enclose} (RFC 5703 §6). */
public final class EncloseExtension implements Extension {
  @Override
  public String capability() {
    return "enclose";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("enclose")
            .tag(Tag.string(":subject"))
            .tag(Tag.list(":headers"))
            .string("text"),
        EncloseExtension::enclose);
  }

  private static Statement enclose(Call call) {
    Value<Octets> text = call.arg("text").text();
    Optional<Value<Octets>> subject = call.optional(":subject").map(Arg::text);
    call.readsEnvelope();
    Value<List<String>> names =
        call.optional(":headers").map(Arg::strings).orElse(Value.of(List.of()));
    return run -> {
      try (Reading reading = Reading.open(run)) {
        Message inner = run.message();
        Set<String> copied = new HashSet<>();
        names.get(run).forEach(name -> copied.add(name.toLowerCase(Locale.ROOT)));
        List<Octets> written = written(run, subject.map(value -> value.get(run)), copied);
        List<Field> fields =
            inner.fullHeader().fields().stream()
                .filter(field -> copied.contains(field.name().toLowerCase(Locale.ROOT)))
                .toList();
        Message outer =
            Edits.enclose(
                inner, reading.content(run), fields, written, reading.adding(text.get(run)));
        reading.adding(outer.header().octets());
        run.spend(4 * outer.size());
        run.setMessage(outer);
      }
    };
  }

  /** The fields that are made anew. Those that must be copied instead are put among the names. */
  private static List<Octets> written(ScriptRun run, Optional<Octets> subject, Set<String> copied) {
    Header old = run.message().fullHeader();
    List<Octets> written = new ArrayList<>();
    if (!copied.contains("date") || !old.has("Date")) {
      written.add(FieldWriter.field("Date", Octets.of(DateExtension.now(run).toString())));
    }
    Optional<String> user =
        run.surroundings().addresses().stream()
            .findFirst()
            .or(() -> Optional.ofNullable(run.envelope().to()));
    if (user.isPresent() && (!copied.contains("from") || !old.has("From"))) {
      written.add(FieldWriter.field("From", Octets.of(user.get())));
    } else {
      copied.add("from");
    }
    if (subject.isPresent()) {
      written.add(FieldWriter.field("Subject", subject.get()));
      copied.remove("subject");
    } else {
      copied.add("subject");
    }
    return written;
  }
}
