package org.sievewatch.engine.ext.delivery;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code vacation} (RFC 5230). */
public final class VacationExtension implements Extension {
  private static final long DAY = 86_400;
  private static final String PERIOD = "period";

  /** {@code :seconds} (RFC 6131). */
  public static final class Seconds implements Extension {
    @Override
    public String capability() {
      return "vacation-seconds";
    }

    @Override
    public void register(Registry registry) {
      registry.require("vacation");
      registry.tag(Tag.number(":seconds").group(PERIOD), "vacation");
    }
  }

  @Override
  public String capability() {
    return "vacation";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("vacation")
            .tag(Tag.number(":days").group(PERIOD))
            .tag(Tag.string(":subject"))
            .tag(Tag.string(":from"))
            .tag(Tag.list(":addresses"))
            .tag(Tag.flag(":mime"))
            .tag(Tag.string(":handle"))
            .string("reason"),
        VacationExtension::vacation);
  }

  private static Statement vacation(Call call) {
    call.readsEnvelope();
    call.refersTo(Reference.Kind.SMTP_SERVER, "");
    call.readsHeaders(Value.of(Answerable.HEADERS));
    call.readsHeaders("subject");
    long seconds = period(call);
    boolean mime = call.has(":mime");
    Value<String> reason =
        call.arg("reason").as(mime ? VacationExtension::entity : Octets::toString);
    Value<Optional<String>> subject = Optionals.of(call, ":subject", Octets::toString);
    Value<Optional<String>> from = Optionals.of(call, ":from", VacationExtension::mailboxes);
    Value<List<Octets>> addresses =
        call.optional(":addresses").map(Arg::texts).orElse(Value.of(List.of()));
    Value<Optional<Action.Fcc>> fcc = FccExtension.of(call);
    // RFC 5230 §4.2: replies are told apart by these arguments before variables are expanded.
    Octets handle = written(call, ":handle");
    @Nullable Octets[] response =
        handle != null
            ? new Octets[] {handle}
            : new @Nullable Octets[] {
              written(call, ":subject"),
              written(call, ":from"),
              mime ? Octets.EMPTY : null,
              written(call, "reason")
            };
    return run -> {
      run.actions().claim("vacation", Set.of("vacation"));
      Optional<String> objection = Answerable.objection(run, addresses.get(run));
      if (objection.isPresent()) {
        silent(run, objection.get());
        return;
      }
      Octets to = Answerable.sender(run).orElseThrow().all();
      @Nullable Octets[] parts = Arrays.copyOf(response, response.length + 1);
      parts[response.length] = to.toLowerAscii();
      Mark mark = MarkKeys.of(run, seconds, "vacation", parts);
      if (seconds > 0 && run.surroundings().marked(mark.key())) {
        silent(run, "this sender has had this reply");
        return;
      }
      run.actions()
          .add(
              new Action.Vacation(
                  to.toString(),
                  subject
                      .get(run)
                      .filter(text -> !text.isBlank())
                      .orElseGet(() -> usualSubject(run)),
                  from.get(run).orElse(null),
                  reason.get(run),
                  mime,
                  mark,
                  fcc.get(run).orElse(null)));
    };
  }

  private static void silent(ScriptRun run, String why) {
    run.decided();
    run.log("vacation sends no reply: " + why);
  }

  private static long period(Call call) {
    if (call.has(":seconds")) {
      return call.arg(":seconds").number();
    }
    long days = call.optional(":days").map(Arg::number).orElse(7L);
    return Math.min(Math.max(days, 1), MarkKeys.MAX_SECONDS / DAY) * DAY;
  }

  private static @Nullable Octets written(Call call, String name) {
    return call.has(name) ? call.arg(name).decoded() : null;
  }

  /** RFC 5230 §5.3. */
  private static String usualSubject(ScriptRun run) {
    return run.message()
        .text("subject")
        .filter(text -> !text.isBlank())
        .map("Auto: "::concat)
        .orElse("Automated reply");
  }

  private static String mailboxes(Octets list) {
    List<Address> found = Address.parseList(list);
    if (found.isEmpty() || !found.stream().allMatch(Address::isValid)) {
      throw new Fault(
          Fault.quote(list) + " is not an address", "write it as \"Name <name@example.org>\"");
    }
    return list.toString();
  }

  /** RFC 5230 §4.4, §5. */
  private static String entity(Octets reason) {
    boolean first = true;
    for (String line : reason.latin1().lines().takeWhile(line -> !line.isEmpty()).toList()) {
      boolean continues = !first && (line.startsWith(" ") || line.startsWith("\t"));
      if (!continues && !Field.isName(line.substring(0, Math.max(0, line.indexOf(':'))))) {
        throw new Fault(
            "with :mime, the reason must start with MIME header fields and an empty line",
            "add a Content-Type field, or remove :mime");
      }
      if (!Octets.ofLatin1(line).isAscii()) {
        throw new Fault(
            "the header of a :mime reason must be ASCII", "encode its other characters");
      }
      first = false;
    }
    return reason.toString();
  }
}
