package org.sievewatch.engine.ext.content;

import java.util.LinkedHashMap;
import java.util.Map;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Edits;
import org.sievewatch.engine.message.FieldWriter;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.PartPosition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code replace} (RFC 5703 §5). */
public final class ReplaceExtension implements Extension {
  @Override
  public String capability() {
    return "replace";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("replace")
            .tag(Tag.flag(":mime"))
            .tag(Tag.string(":subject"))
            .tag(Tag.string(":from"))
            .string("replacement"),
        ReplaceExtension::replace);
  }

  private static Statement replace(Call call) {
    if (call.has(":mime") && (call.has(":subject") || call.has(":from"))) {
      throw new Fault(
          ":mime cannot go with :subject or :from", "change those fields with addheader");
    }
    Value<Octets> entity =
        call.arg("replacement")
            .as(call.has(":mime") ? ReplaceExtension::entity : Edits::textEntity);
    Map<String, Value<Octets>> fields = new LinkedHashMap<>();
    call.optional(":from")
        .ifPresent(from -> fields.put("From", from.as(ReplaceExtension::mailboxes)));
    call.optional(":subject").ifPresent(subject -> fields.put("Subject", subject.text()));
    return run -> {
      try (Reading reading = Reading.open(run)) {
        PartPosition position = reading.position(run);
        Message edited =
            Edits.replace(
                    run.message(), reading.content(run), position, reading.adding(entity.get(run)))
                .orElseThrow(
                    () ->
                        new Fault(
                            "the replacement holds a boundary of the message",
                            "leave out :mime, or choose another boundary"));
        if (position.equals(PartPosition.top(edited))) {
          for (Map.Entry<String, Value<Octets>> field : fields.entrySet()) {
            edited = Edits.supersede(edited, field.getKey(), field.getValue().get(run));
          }
        }
        run.spend(reading.content(run).root(edited).descendants());
        run.setMessage(edited);
        reading.markReplaced();
      }
    };
  }

  private static Octets entity(Octets text) {
    if (!Header.of(text.toBytes()).isWellFormed()) {
      throw new Fault(
          "with :mime, the replacement must be header fields, an empty line and the content",
          "leave out :mime for plain text");
    }
    return text;
  }

  private static Octets mailboxes(Octets text) {
    if (!FieldWriter.isMailboxList(text)) {
      throw new Fault(
          Fault.quote(text) + " is no valid address", "write it as \"Name <name@example.org>\"");
    }
    return text;
  }
}
