package org.sievewatch.engine.ext.content;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Fields;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Edits;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.FieldWriter;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code editheader} (RFC 5293). */
public final class EditHeaderExtension implements Extension {
  /** These cannot be deleted (§6, and RFC 5703 §5). */
  private static final Set<String> PROTECTED =
      Set.of("received", "auto-submitted", "original-subject", "original-from");

  /** An edit copies the header, which is then split again. */
  private static final int COST_PER_OCTET = 4;

  @Override
  public String capability() {
    return "editheader";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("addheader").tag(Tag.flag(":last")).string("field name").string("value"),
        EditHeaderExtension::add);
    registry.command(
        Signature.of("deleteheader")
            .accepts(Matching.TAGS)
            .tag(IndexExtension.index())
            .tag(IndexExtension.last())
            .string("field name")
            .list("patterns")
            .optional(),
        EditHeaderExtension::delete);
  }

  private static String name(Octets name) {
    if (!Field.isName(name.latin1()) || name.length() > FieldWriter.LONGEST_WORD) {
      throw new Fault(
          Fault.quote(name) + " cannot name a header field",
          "write a short name in ASCII, without a colon or spaces");
    }
    return name.latin1();
  }

  /** A value may be folded already (§4); any other line break in it is encoded. */
  private static Octets unfolded(Octets value) {
    return Octets.ofLatin1(value.latin1().replace("\r\n ", " ").replace("\r\n\t", " "));
  }

  private static Statement add(Call call) {
    Value<String> name = call.arg("field name").as(EditHeaderExtension::name);
    Value<Octets> value = call.arg("value").as(EditHeaderExtension::unfolded);
    boolean last = call.has(":last");
    return run ->
        store(
            run, Edits.add(run.message(), FieldWriter.field(name.get(run), value.get(run)), last));
  }

  private static Statement delete(Call call) {
    Arg written = call.arg("field name");
    Value<String> name = written.as(EditHeaderExtension::name);
    String constant = name.constant();
    if (constant != null && isProtected(constant)) {
      written.warn(Fault.quote(constant) + " fields are never deleted", "remove this command");
    }
    call.readsHeaders(name.map(List::of));
    UnaryOperator<List<Field>> pick = call.given(Fields.PICK, UnaryOperator.identity());
    Optional<Matching> matching =
        call.optional("patterns").map(patterns -> Matching.of(call, patterns));
    if (matching.isEmpty()) {
      Matching.checkTags(call);
    }
    BiFunction<ScriptRun, Header, List<Field>> doomed =
        (run, header) -> {
          run.spend(header.fields().size());
          return pick.apply(header.fields(name.get(run))).stream()
              .filter(field -> matching.isEmpty() || matching.get().one(run, field.decoded()))
              .toList();
        };
    return run -> {
      Message message = run.message();
      // Only a message that does change is fetched for its full header.
      if (!isProtected(name.get(run)) && !doomed.apply(run, message.header()).isEmpty()) {
        store(run, Edits.remove(message, doomed.apply(run, message.fullHeader())));
      }
    };
  }

  private static boolean isProtected(String name) {
    return PROTECTED.contains(name.toLowerCase(Locale.ROOT));
  }

  private static void store(ScriptRun run, Message edited) {
    run.spend((long) COST_PER_OCTET * edited.header().octets().length());
    run.setMessage(edited);
  }
}
